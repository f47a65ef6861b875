#include "runtime/config/quantity.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <span>

namespace covey {
namespace {

/// A unit's scale is the ratio times / over, because 1e-3 is not exact and "50ms" should equal
/// "0.05s".
struct Unit {
  std::string_view name;
  double times = 1;
  double over = 1;
};

constexpr std::array<Unit, 5> kTimeUnits = {
    {{"us", 1, 1e6}, {"ms", 1, 1e3}, {"s"}, {"min", 60}, {"h", 3600}}};
constexpr std::array<Unit, 4> kLengthUnits = {{{"mm", 1, 1e3}, {"cm", 1, 1e2}, {"m"}, {"km", 1e3}}};
constexpr std::array<Unit, 4> kRateUnits = {{{"bit"}, {"kbit", 1e3}, {"mbit", 1e6}, {"gbit", 1e9}}};

template <class Number>
std::optional<Number> parse_all(std::string_view text) {
  Number number{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  return number;
}

std::optional<double> parse_with_unit(std::string_view text, std::span<const Unit> units) {
  const std::size_t digits = text.find_last_of("0123456789.") + 1;
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  for (const Unit& unit : units) {
    if (number && std::ranges::equal(text.substr(digits), unit.name, {}, lower)) {
      const double value = *number * unit.times / unit.over;
      if (std::isfinite(value)) return value;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  const std::optional<double> number = parse_all<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
  return parse_all<std::uint64_t>(text);
}

std::optional<double> parse_seconds(std::string_view text) {
  return parse_with_unit(text, kTimeUnits);
}

std::optional<double> parse_metres(std::string_view text) {
  return parse_with_unit(text, kLengthUnits);
}

std::optional<double> parse_bits_per_second(std::string_view text) {
  if (text.ends_with("/s")) text.remove_suffix(2);
  return parse_with_unit(text, kRateUnits);
}

}  // namespace covey
