find_package(Python3 REQUIRED COMPONENTS Interpreter)

# A test for each release's folder and each class of released_test.py.
file(GLOB markers CONFIGURE_DEPENDS */commands.txt)
foreach(marker IN LISTS markers)
  cmake_path(GET marker PARENT_PATH folder)
  cmake_path(GET folder FILENAME release)
  foreach(suite Commands FinishedTeams LiveTeam Sweep Teams)
    add_test(NAME Released.${release}.${suite}
      COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/released_test.py
              $<TARGET_FILE:covey> ${folder} ${suite})
    set_tests_properties(Released.${release}.${suite} PROPERTIES TIMEOUT 600)
  endforeach()
endforeach()

# tests/install builds and runs the releases' programs. This target is never built: it only tells
# clang-tidy how they are compiled.
file(GLOB programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/install/user/released_*.cc)
add_library(released_programs OBJECT EXCLUDE_FROM_ALL ${programs})
set_target_properties(released_programs PROPERTIES CXX_STANDARD 17 UNITY_BUILD OFF)
target_link_libraries(released_programs PRIVATE libcovey)
