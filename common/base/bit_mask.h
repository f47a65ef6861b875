#pragma once

// Bit masks as they go on the wire: bit i is bit i % 8 of byte i / 8, counting from the lowest.

#include <climits>
#include <cstddef>
#include <string>
#include <string_view>

namespace covey {

/// Returns the number of bytes that hold this many bits.
constexpr std::size_t mask_size(std::size_t bits) { return (bits + CHAR_BIT - 1) / CHAR_BIT; }

/// Sets a bit, and first lengthens the mask with zeros if it is too short.
inline void set_bit(std::string& mask, std::size_t bit) {
  if (bit / CHAR_BIT >= mask.size()) mask.resize(bit / CHAR_BIT + 1);
  mask[bit / CHAR_BIT] = static_cast<char>(mask[bit / CHAR_BIT] | 1 << bit % CHAR_BIT);
}

/// Returns whether a bit is set. Bits past the end of the mask count as clear.
constexpr bool has_bit(std::string_view mask, std::size_t bit) {
  return bit / CHAR_BIT < mask.size() && (mask[bit / CHAR_BIT] >> bit % CHAR_BIT & 1) != 0;
}

}  // namespace covey
