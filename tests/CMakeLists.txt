find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# covey_test(net SOURCES a_test.cc b_test.cc LINK covey_net) makes the program net_test.
function(covey_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE covey_options ${arg_LINK} GTest::gmock_main rapidcheck)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 600 ENVIRONMENT RC_PARAMS=seed=1
                                  ENVIRONMENT_MODIFICATION OPENBLAS_NUM_THREADS=set:1)
endfunction()

# The example is a project of its own. Here it gets the warnings and the lint of the rest.
add_executable(two_robots ${PROJECT_SOURCE_DIR}/examples/two_robots/two_robots.cc)
target_link_libraries(two_robots PRIVATE covey_options libcovey)

# One folder of tests for each folder of the product.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
