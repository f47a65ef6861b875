#pragma once

// Builds a web page in one file, which loads nothing from anywhere.

#include <initializer_list>
#include <string>
#include <string_view>

namespace covey {

/// Returns the HTML of a self-contained page. `title` is any text, and `json` any valid JSON: both
/// are escaped. The `scripts` are not, so must be the project's own; see cmake/embed.cmake. They
/// run in order after dom.js, format.js and chart.js, read `json` from pageData(), and fill the
/// element `main`.
std::string format_page(std::string_view title, std::initializer_list<std::string_view> scripts,
                        std::string_view json);

}  // namespace covey
