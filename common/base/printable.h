#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace covey {

/// Returns a peer's text made safe for a terminal or a report: cut to 500 bytes, with '?' in place
/// of all but printable ASCII.
inline std::string printable(std::string_view text) {
  constexpr std::size_t kLongest = 500;
  std::string plain(text.substr(0, kLongest));
  std::ranges::replace_if(plain, [](char c) { return c < ' ' || c > '~'; }, '?');
  return plain;
}

}  // namespace covey
