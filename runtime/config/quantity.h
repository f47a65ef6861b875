#pragma once

// Parsers for numbers as users type them. Each returns nullopt unless the whole text is valid, and
// never returns a NaN or an infinity.

#include <cstdint>
#include <optional>
#include <string_view>

namespace covey {

std::optional<double> parse_number(std::string_view text);

/// Parses decimal digits, with no sign or exponent.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// Returns the seconds in a number followed by one of us, ms, s, min and h.
std::optional<double> parse_seconds(std::string_view text);

/// Returns the metres in a number followed by one of mm, cm, m and km.
std::optional<double> parse_metres(std::string_view text);

/// Returns the bits per second in a number followed by one of bit, kbit, Mbit and Gbit, with or
/// without "/s".
std::optional<double> parse_bits_per_second(std::string_view text);

}  // namespace covey
