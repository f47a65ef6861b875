#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace covey {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

struct Unpacked {
  std::string bytes;
  /// False if the data are damaged or cut short, or there is more than was asked for.
  bool is_whole = false;
};

/// Unpacks one gzip member after another, and stops once it has more than `most` bytes.
Unpacked gunzip(std::string_view packed, std::size_t maximum);

}  // namespace covey
