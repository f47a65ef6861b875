#pragma once

// Numbers as users type them. Each parser takes the whole text or gives nothing, and never gives a
// NaN or an infinity.

#include <cstdint>
#include <optional>
#include <string_view>

namespace covey {

std::optional<double> parse_number(std::string_view text);

/// Decimal digits alone.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// From a number and one of us, ms, s, min and h.
std::optional<double> parse_seconds(std::string_view text);

/// From a number and one of mm, cm, m and km.
std::optional<double> parse_metres(std::string_view text);

/// From a number and one of bit, kbit, Mbit and Gbit, with or without "/s".
std::optional<double> parse_bits_per_second(std::string_view text);

}  // namespace covey
