# How everything is compiled, and covey_library(), which declares a folder's target.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The same objects go into the executable and into libcovey.so, which shows only its interface.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# Most of a file's compile time goes on the templates of Eigen, fmt and the standard library, which
# a unity build instantiates once for many files. Names in the anonymous namespaces of one target
# must therefore differ.
set(CMAKE_UNITY_BUILD ${COVEY_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                  ${CCACHE})
endif()

add_library(covey_options INTERFACE)
target_include_directories(covey_options INTERFACE ${PROJECT_SOURCE_DIR}
                                                   ${PROJECT_SOURCE_DIR}/api/cpp/include)
# Every agent takes the team's decisions from the same sums, so all processors must round alike:
# no fused multiply-add. Designated initialisers may leave fields at their defaults.
target_compile_options(covey_options INTERFACE
  -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -Werror=switch
  $<$<BOOL:${COVEY_WERROR}>:-Werror>)
# Everywhere, as Eigen's alignment follows the instruction set.
if(COVEY_NATIVE)
  add_compile_options(-march=native)
endif()

# covey_library(net SOURCES a.cc b.cc PUBLIC covey_base PRIVATE cppzmq) makes covey_net.
function(covey_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  add_library(covey_${name} STATIC ${arg_SOURCES})
  target_link_libraries(covey_${name} PUBLIC covey_options ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
