covey_test(cli
  SOURCES bundle_test.cc commands_test.cc deform_test.cc harness.cc lifetime_test.cc live_test.cc
          methods_test.cc network_test.cc page_test.cc profiles_test.cc robust_test.cc
          rotations_test.cc split_test.cc survival_test.cc teams_test.cc
  LINK covey_runtime covey_io covey_mesh covey_scene_io
       covey_test_browser covey_test_relay covey_test_support nlohmann_json::nlohmann_json)
covey_embed(cli_test page_probe.js)
add_dependencies(cli_test covey)
target_compile_definitions(cli_test PRIVATE COVEY_EXECUTABLE="${PROJECT_BINARY_DIR}/covey"
                                            COVEY_DOCS="${PROJECT_SOURCE_DIR}/docs")
