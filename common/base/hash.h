#pragma once

#include <cstdint>
#include <string_view>

namespace covey {

/// FNV-1a, continued from `hash`. The same on every machine, and no defence against forgery.
constexpr std::uint64_t hash_of(std::string_view bytes, std::uint64_t hash = 0xCBF29CE484222325U) {
  constexpr std::uint64_t kPrime = 0x100000001B3U;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * kPrime;
  return hash;
}

}  // namespace covey
