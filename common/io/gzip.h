#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace covey {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

struct Unpacked {
  std::string bytes;
  /// False if the data are damaged or truncated, or unpack to more than the max size.
  bool is_whole = false;
};

/// Decompresses gzip data, concatenated streams included. Stops once it has over `maximum` bytes.
Unpacked gunzip(std::string_view packed, std::size_t maximum);

}  // namespace covey
