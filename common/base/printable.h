#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace covey {

/// A peer's text, made fit for a terminal or a report: short, and in plain ASCII.
inline std::string printable(std::string_view text) {
  constexpr std::size_t kLongest = 500;
  std::string plain(text.substr(0, kLongest));
  std::ranges::replace_if(plain, [](char c) { return c < ' ' || c > '~'; }, '?');
  return plain;
}

}  // namespace covey
