#include "deploy/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

#include "common/base/errors.h"
#include "deploy/quantity.h"

namespace covey {
namespace {

constexpr double kLongestDelay = 3600;
/// Over thirty years, and well within the clock's range.
constexpr double kLongestTimeLimit = 1e9;
constexpr std::string_view kNoLimit = "none";

// Each kind of setting takes a `field` that finds its member in a Settings, const or not.

template <class Enum, class Field>
Setting choice(const char* name, const char* help, Field field,
               const std::vector<std::pair<std::string_view, Enum>>& values) {
  const auto names = std::views::keys(values);
  return {.name = name,
          .placeholder = fmt::format("{}", fmt::join(names, "|")),
          .help = help,
          .rule = fmt::format("one of: {}", fmt::join(names, ", ")),
          .parse =
              [=](std::string_view text, Settings& settings) {
                for (const auto& [spelling, value] : values) {
                  if (spelling != text) continue;
                  field(settings) = value;
                  return true;
                }
                return false;
              },
          .print = [=](const Settings& settings) -> SettingValue {
            const auto value_of = &std::pair<std::string_view, Enum>::second;
            return std::string(std::ranges::find(values, field(settings), value_of)->first);
          }};
}

template <class Integer, class Field>
Setting whole_number(const char* name, const char* help, Field field) {
  // TOML's integers are signed.
  constexpr auto kMost = std::numeric_limits<std::make_signed_t<Integer>>::max();
  return {.name = name,
          .placeholder = "N",
          .help = help,
          .rule = fmt::format("a whole number from 0 to {}", kMost),
          .parse =
              [=](std::string_view text, Settings& settings) {
                const std::optional<std::uint64_t> number = parse_whole_number(text);
                if (!number || std::cmp_greater(*number, kMost)) return false;
                field(settings) = static_cast<Integer>(*number);
                return true;
              },
          .print = [=](const Settings& settings) -> SettingValue {
            return static_cast<std::int64_t>(field(settings));
          }};
}

enum class Zero : std::uint8_t { kAllowed, kRefused };

template <class Field>
Setting fraction(const char* name, const char* help, Field field, Zero zero) {
  return {.name = name,
          .placeholder = "FRACTION",
          .help = help,
          .rule = zero == Zero::kAllowed ? "a number from 0 up to, but not including, 1"
                                         : "a number above 0 and below 1",
          .parse =
              [=](std::string_view text, Settings& settings) {
                const double number = parse_number(text).value_or(-1);
                if (number < 0 || number >= 1 || (number == 0 && zero == Zero::kRefused)) {
                  return false;
                }
                field(settings) = number;
                return true;
              },
          .print = [=](const Settings& settings) -> SettingValue { return field(settings); }};
}

std::string print_time(net::Seconds time) { return fmt::format("{}s", time.count()); }

// A bare "50" is refused: it is as likely to mean milliseconds as seconds.
Setting link_time(const char* name, const char* help, net::Seconds net::Conditions::* field) {
  return {.name = name,
          .placeholder = "TIME",
          .help = help,
          .rule = "a time from 0 to 1h with its unit, such as 50ms or 0.1s",
          .parse =
              [=](std::string_view text, Settings& settings) {
                const double seconds = text == "0" ? 0 : parse_seconds(text).value_or(-1);
                if (seconds < 0 || seconds > kLongestDelay) return false;
                settings.network.*field = net::Seconds(seconds);
                return true;
              },
          .print = [=](const Settings& settings) -> SettingValue {
            return print_time(settings.network.*field);
          }};
}

bool parse_time_limit(std::string_view text, Settings& settings) {
  if (text == kNoLimit) {
    settings.time_limit.reset();
    return true;
  }
  const double seconds = parse_seconds(text).value_or(parse_number(text).value_or(0));
  if (seconds <= 0 || seconds > kLongestTimeLimit) return false;
  settings.time_limit = net::Seconds(seconds);
  return true;
}

SettingValue print_time_limit(const Settings& settings) {
  return settings.time_limit ? print_time(*settings.time_limit) : std::string(kNoLimit);
}

bool parse_bandwidth(std::string_view text, Settings& settings) {
  const double rate = parse_bits_per_second(text).value_or(0);
  if (rate < 1 && text != kNoLimit) return false;
  settings.network.bits_per_second = rate;
  return true;
}

SettingValue print_bandwidth(const Settings& settings) {
  const double rate = settings.network.bits_per_second;
  return rate > 0 ? fmt::format("{}bit", rate) : std::string(kNoLimit);
}

std::vector<Setting> define_settings() {
  return {
      choice<Method>("method", "The solver", [](auto& s) -> auto& { return s.solve.method; },
                     {{"newton", Method::kNewton}}),
      choice<Topology>("topology", "Whether one of the robots or a server plays the hub",
                       [](auto& s) -> auto& { return s.topology; },
                       {{"peer", Topology::kPeer}, {"server", Topology::kServer}}),
      choice<Init>("init", "Where the first estimate comes from",
                   [](auto& s) -> auto& { return s.solve.init; },
                   {{"auto", Init::kAuto},
                    {"two-stage", Init::kTwoStage},
                    {"chordal", Init::kChordal},
                    {"tree", Init::kTree},
                    {"random", Init::kRandom},
                    {"input", Init::kInput}}),
      choice<Certify>("certify", "How to prove the answer optimal",
                      [](auto& s) -> auto& { return s.solve.certify; },
                      {{"cholesky", Certify::kCholesky}, {"none", Certify::kNone}}),
      fraction(
          "gap", "How close to the optimum the cost must be proved, relative to itself",
          [](auto& s) -> auto& { return s.solve.gap; }, Zero::kRefused),
      whole_number<int>("max_iterations", "Stop after this many iterations of the main method",
                        [](auto& s) -> auto& { return s.solve.max_iterations; }),
      {.name = "time_limit",
       .placeholder = "TIME",
       .help = "Stop after this long, such as 30s, with the best estimate so far",
       .rule = "a time above 0, such as 500ms, 30s or 5min, or none",
       .parse = parse_time_limit,
       .print = print_time_limit},
      whole_number<std::uint64_t>("seed", "For every random choice, the network's included",
                                  [](auto& s) -> auto& { return s.solve.seed; }),
      link_time("delay", "Hold each message back by this long, such as 50ms",
                &net::Conditions::delay),
      link_time("jitter", "Vary each message's delay by up to this much either way",
                &net::Conditions::jitter),
      fraction(
          "drop", "The chance that a message is lost, and has to be sent again",
          [](auto& s) -> auto& { return s.network.drop; }, Zero::kAllowed),
      {.name = "bandwidth",
       .placeholder = "RATE",
       .help = "The most that each link carries in a second, such as 1Mbit",
       .rule = "a rate of at least 1bit with its unit, such as 250kbit or 1Mbit, or none",
       .parse = parse_bandwidth,
       .print = print_bandwidth},
  };
}

}  // namespace

std::string Setting::flag() const {
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

void Setting::apply(std::string_view label, std::string_view text, Settings& settings) const {
  if (!parse(text, settings)) {
    throw InputError(fmt::format("{} is '{}', but must be {}", label, text, rule));
  }
}

std::span<const Setting> all_settings() {
  static const std::vector<Setting> table = define_settings();
  return table;
}

const Setting* find_setting(std::string_view name) {
  const std::span<const Setting> table = all_settings();
  const auto found = std::ranges::find(table, name, &Setting::name);
  return found == table.end() ? nullptr : &*found;
}

std::vector<NamedSetting> list_settings(const Settings& settings) {
  std::vector<NamedSetting> list;
  for (const Setting& setting : all_settings()) {
    list.push_back({setting.name, setting.print(settings)});
  }
  return list;
}

}  // namespace covey
