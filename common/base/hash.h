#pragma once

#include <cstdint>
#include <string_view>

namespace covey {

/// Returns the FNV-1a hash of `bytes`, continued from `hash`. It is the same on every machine, and
/// is not cryptographic.
constexpr std::uint64_t hash_of(std::string_view bytes, std::uint64_t hash = 0xCBF29CE484222325U) {
  constexpr std::uint64_t kPrime = 0x100000001B3U;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * kPrime;
  return hash;
}

}  // namespace covey
