covey_library(test_browser SOURCES browser.cc
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE covey_runtime covey_io covey_test_support)
covey_embed(covey_test_browser watch.js)

covey_test(page SOURCES page_test.cc LINK covey_page covey_test_browser)
