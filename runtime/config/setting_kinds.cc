#include "runtime/config/setting_kinds.h"

namespace covey::kind {
namespace {

template <class Allowed>
SettingKind<double> number(const std::string& placeholder, const std::string& rule,
                           Allowed allowed) {
  return {.placeholder = placeholder,
          .rule = rule,
          .parse =
              [=](std::string_view text) {
                const std::optional<double> value = parse_number(text);
                return value && allowed(*value) ? value : std::nullopt;
              },
          .print = [](double value) -> SettingValue { return value; }};
}

SettingValue print_time(net::Seconds time) { return fmt::format("{}s", time.count()); }

}  // namespace

SettingKind<double> fraction(Zero zero) {
  if (zero == Zero::kAllowed) {
    return number("FRACTION", "a number from 0 up to, but not including, 1",
                  [](double value) { return value >= 0 && value < 1; });
  }
  return number("FRACTION", "a number above 0 and below 1",
                [](double value) { return value > 0 && value < 1; });
}

SettingKind<double> positive_number(double maximum) {
  return number("X", fmt::format("a number above 0 and at most {}", maximum),
                [=](double value) { return value > 0 && value <= maximum; });
}

SettingKind<double> number_between(double minimum, double maximum) {
  return number("X", fmt::format("a number from {} to {}", minimum, maximum),
                [=](double value) { return value >= minimum && value <= maximum; });
}

SettingKind<double> number_up_to(double maximum) { return number_between(0, maximum); }

SettingKind<bool> on_or_off() {
  SettingKind<bool> kind =
      choice<bool>({{"on", true}, {"off", false}, {"true", true}, {"false", false}});
  kind.placeholder.clear();
  return kind;
}

SettingKind<net::Seconds> link_time() {
  constexpr double kLongest = 3600;
  return {.placeholder = "TIME",
          .rule = "a time from 0 to 1h with its unit, such as 50ms or 0.1s",
          .parse = [](std::string_view text) -> std::optional<net::Seconds> {
            const double seconds = text == "0" ? 0 : parse_seconds(text).value_or(-1);
            if (seconds < 0 || seconds > kLongest) return std::nullopt;
            return net::Seconds(seconds);
          },
          .print = print_time};
}

SettingKind<net::Seconds> duration() {
  SettingKind<net::Seconds> kind = time_from(net::Seconds(std::numeric_limits<double>::min()));
  kind.rule = "a time above 0, such as 500ms, 30s or 5min";
  return kind;
}

SettingKind<net::Seconds> time_from(net::Seconds minimum) {
  // Over thirty years, and well within the clock's range.
  constexpr double kLongest = 1e9;
  return {.placeholder = "TIME",
          .rule = fmt::format("a time of at least {}s, such as 30s or 5min", minimum.count()),
          .parse = [=](std::string_view text) -> std::optional<net::Seconds> {
            const double seconds = parse_seconds(text).value_or(parse_number(text).value_or(-1));
            if (seconds < minimum.count() || seconds > kLongest) return std::nullopt;
            return net::Seconds(seconds);
          },
          .print = print_time};
}

SettingKind<double> length() {
  return {.placeholder = "LENGTH",
          .rule = "a length above 0, such as 2m or 50cm",
          .parse = [](std::string_view text) -> std::optional<double> {
            const double metres = parse_metres(text).value_or(parse_number(text).value_or(0));
            return metres > 0 ? std::optional(metres) : std::nullopt;
          },
          .print = [](double metres) -> SettingValue { return fmt::format("{}m", metres); }};
}

SettingKind<double> bandwidth() {
  return {.placeholder = "none|RATE",
          .rule = "a rate of at least 1bit with its unit, such as 250kbit or 1Mbit, or none",
          .parse = [](std::string_view text) -> std::optional<double> {
            const double rate = parse_bits_per_second(text).value_or(0);
            if (rate < 1 && text != "none") return std::nullopt;
            return rate;
          },
          .print = [](double rate) -> SettingValue {
            return rate > 0 ? fmt::format("{}bit", rate) : "none";
          }};
}

}  // namespace covey::kind
