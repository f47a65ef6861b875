#pragma once

// The kinds of value that a setting can take.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "common/net/conditions.h"
#include "common/report/record.h"
#include "runtime/config/quantity.h"

namespace covey {

/// How a setting's values of one type are parsed from text, printed, and described in the help.
template <class Value>
struct SettingKind {
  std::string placeholder;
  /// Describes the valid values, to finish the sentence "It must be ...".
  std::string rule;
  /// Returns the value, or nullopt if the text is not valid.
  std::function<std::optional<Value>(std::string_view)> parse;
  std::function<SettingValue(const Value&)> print;
};

namespace kind {

template <class Value>
SettingKind<Value> choice(const std::vector<std::pair<std::string_view, Value>>& values) {
  using Entry = std::pair<std::string_view, Value>;
  const auto names = std::views::keys(values);
  return {.placeholder = fmt::format("{}", fmt::join(names, "|")),
          .rule = fmt::format("one of: {}", fmt::join(names, ", ")),
          .parse = [=](std::string_view text) -> std::optional<Value> {
            const auto found = std::ranges::find(values, text, &Entry::first);
            return found == values.end() ? std::nullopt : std::optional(found->second);
          },
          .print = [=](const Value& value) -> SettingValue {
            return std::string(std::ranges::find(values, value, &Entry::second)->first);
          }};
}

/// Accepts integers from `minimum` to `maximum`. The default maximum is that of the signed type,
/// since TOML's integers are signed.
template <class Integer>
SettingKind<Integer> whole_number(
    Integer minimum, Integer maximum = std::numeric_limits<std::make_signed_t<Integer>>::max()) {
  return {.placeholder = "N",
          .rule = fmt::format("a whole number from {} to {}", minimum, maximum),
          .parse = [=](std::string_view text) -> std::optional<Integer> {
            const std::optional<std::uint64_t> number = parse_whole_number(text);
            if (!number || std::cmp_less(*number, minimum) || std::cmp_greater(*number, maximum)) {
              return std::nullopt;
            }
            return static_cast<Integer>(*number);
          },
          .print = [](Integer value) -> SettingValue { return static_cast<std::int64_t>(value); }};
}

/// Accepts a value of `kind`, or else `word` (such as "auto" or "none"), which stands for nullopt.
template <class Value>
SettingKind<std::optional<Value>> word_or(std::string_view word, const SettingKind<Value>& kind) {
  using Maybe = std::optional<Value>;
  return {.placeholder = fmt::format("{}|{}", word, kind.placeholder),
          .rule = fmt::format("{}, or {}", kind.rule, word),
          .parse = [=](std::string_view text) -> std::optional<Maybe> {
            const Maybe value = kind.parse(text);
            return value || text == word ? std::optional<Maybe>(value) : std::nullopt;
          },
          .print = [=](const Maybe& value) -> SettingValue {
            return value ? kind.print(*value) : std::string(word);
          }};
}

enum class Zero : std::uint8_t { kAllowed, kRefused };

/// Accepts a number from 0 up to, but not including, 1. `zero` says whether 0 itself is allowed.
SettingKind<double> fraction(Zero zero);

SettingKind<double> positive_number(double maximum);

SettingKind<double> number_between(double minimum, double maximum);

/// Accepts a number from 0 to `maximum`.
SettingKind<double> number_up_to(double maximum);

/// Accepts on, off, true and false. On the command line such a setting is a flag with no value.
SettingKind<bool> on_or_off();

/// Accepts a link's delay or jitter, up to an hour. The unit is required: "50" is as likely to mean
/// milliseconds as seconds.
SettingKind<net::Seconds> link_time();

/// Accepts a length of time above zero, in seconds if it has no unit.
SettingKind<net::Seconds> duration();

/// Accepts a length of time of at least `minimum`, in seconds if it has no unit.
SettingKind<net::Seconds> time_from(net::Seconds minimum);

/// Accepts a distance above zero, in metres if it has no unit.
SettingKind<double> length();

/// Accepts a rate with its unit, giving bits per second, or "none" (no limit), giving 0.
SettingKind<double> bandwidth();

}  // namespace kind
}  // namespace covey
