covey_test(sweep SOURCES command_test.cc grid_test.cc results_test.cc ../cli/harness.cc
           LINK covey_io covey_sweep covey_test_browser covey_test_support
                nlohmann_json::nlohmann_json)
add_dependencies(sweep_test covey)
target_compile_definitions(sweep_test PRIVATE COVEY_EXECUTABLE="${PROJECT_BINARY_DIR}/covey"
                                              COVEY_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
