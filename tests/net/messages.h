#pragma once

#include <cstdint>
#include <random>
#include <string>

#include "common/net/traffic.h"

namespace covey::net {

inline constexpr std::size_t kMegabyte = 1'000'000;

/// Bytes that differ with the seed and along their length, so that a misplaced chunk shows.
inline std::string noise(std::size_t size, std::uint64_t seed) {
  std::minstd_rand random(seed + 1);
  std::string bytes(size, 0);
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

/// One column of a ledger, summed over its rows.
inline std::uint64_t total(const Traffic& traffic, std::uint64_t TrafficRow::* column) {
  std::uint64_t sum = 0;
  for (const TrafficRow& row : traffic.rows) sum += row.*column;
  return sum;
}

}  // namespace covey::net
