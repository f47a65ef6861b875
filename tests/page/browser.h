#pragma once

// Opens pages in headless Chromium, from a file and with no network.

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

/// Begins each test that opens a page.
#define COVEY_SKIP_WITHOUT_BROWSER() \
  if (!::covey::has_browser())       \
  GTEST_SKIP() << "chromium is not installed; deploy/setup.sh browser installs it"

namespace covey {

bool has_browser();

/// `page` is the text of one from format_page(), and `probe` a script that defines probe(). Returns
/// what that gives once the page has loaded. Throws std::runtime_error if a script fails, the page
/// tries to load anything, or the browser takes more than two minutes.
nlohmann::json inspect_page(std::string page, std::string_view probe);

}  // namespace covey
