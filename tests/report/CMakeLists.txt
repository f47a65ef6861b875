covey_test(report SOURCES report_test.cc sketch_test.cc
  LINK covey_io covey_net covey_report covey_test_support nlohmann_json::nlohmann_json)
