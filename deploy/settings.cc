#include "deploy/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "common/base/errors.h"
#include "deploy/setting_kinds.h"

namespace covey {
namespace {

using kind::choice;
using kind::whole_number;
using kind::word_or;

constexpr double kLongestStep = 1000;
constexpr double kFastestRate = 1e6;

SettingKind<Method> method_kind() {
  return choice<Method>({{"newton", Method::kNewton},
                         {"rbcd", Method::kRbcd},
                         {"rbcd++", Method::kAcceleratedRbcd},
                         {"asapp", Method::kAsapp}});
}

/// The struct within `settings`, const or not, that has this field.
template <class Value>
auto& holder(auto& settings, Value Settings::* /*field*/) {
  return settings;
}
template <class Value>
auto& holder(auto& settings, Value SolveOptions::* /*field*/) {
  return settings.solve;
}
template <class Value>
auto& holder(auto& settings, Value net::Conditions::* /*field*/) {
  return settings.network;
}

template <class Value, class Holder>
Setting define(const char* name, const char* help, Value Holder::* field,
               const SettingKind<Value>& kind, const std::vector<Method>& methods = {}) {
  return {.name = name,
          .placeholder = kind.placeholder,
          .help = help,
          .rule = kind.rule,
          .methods = methods,
          .parse =
              [=](std::string_view text, Settings& settings) {
                const std::optional<Value> value = kind.parse(text);
                if (value) holder(settings, field).*field = *value;
                return value.has_value();
              },
          .print =
              [=](const Settings& settings) { return kind.print(holder(settings, field).*field); }};
}

std::vector<Setting> define_settings() {
  const std::vector<Method> relaxing = {Method::kRbcd, Method::kAcceleratedRbcd, Method::kAsapp};
  const std::vector<Method> by_blocks = {Method::kRbcd, Method::kAcceleratedRbcd};
  return {
      define("method", "The solver", &SolveOptions::method, method_kind()),
      define("topology", "Whether one of the robots or a server plays the hub, if one is needed",
             &Settings::topology,
             choice<Topology>({{"peer", Topology::kPeer}, {"server", Topology::kServer}})),
      define("init", "Where the first estimate comes from", &SolveOptions::init,
             choice<Init>({{"auto", Init::kAuto},
                           {"two-stage", Init::kTwoStage},
                           {"chordal", Init::kChordal},
                           {"tree", Init::kTree},
                           {"random", Init::kRandom},
                           {"input", Init::kInput}})),
      define("certify", "How to check that the answer is optimal: cholesky proves, power verifies",
             &SolveOptions::certify,
             choice<Certify>({{"auto", Certify::kAuto},
                              {"cholesky", Certify::kCholesky},
                              {"power", Certify::kPower},
                              {"none", Certify::kNone}})),
      define("gap", "How close to the optimum the cost must be proved, relative to itself",
             &SolveOptions::gap, kind::fraction(kind::Zero::kRefused)),
      define("max_iterations", "Stop after this many iterations of the main method",
             &SolveOptions::max_iterations, word_or("auto", whole_number(0))),
      define("time_limit", "Stop after this long, such as 30s, with the best estimate so far",
             &Settings::time_limit, word_or("none", kind::duration())),
      define("seed", "For every random choice, the network's included", &SolveOptions::seed,
             whole_number<std::uint64_t>(0)),

      define("rank", "The rank of the relaxation to begin at", &SolveOptions::rank,
             whole_number(2, kMostRank), relaxing),
      define("selection", "How the robots that move next are picked", &SolveOptions::selection,
             choice<Selection>({{"greedy", Selection::kGreedy},
                                {"importance", Selection::kImportance},
                                {"uniform", Selection::kUniform}}),
             by_blocks),
      define("colouring", "Whether robots that share no measurement move together",
             &SolveOptions::colouring, choice<bool>({{"on", true}, {"off", false}}), by_blocks),
      define("restart", "Drop the momentum when the cost rises, or every N iterations",
             &SolveOptions::restart, word_or("adaptive", whole_number(1)),
             {Method::kAcceleratedRbcd}),
      define("step", "The step along the preconditioned gradient, if not each robot's own choice",
             &SolveOptions::step, word_or("auto", kind::positive_number(kLongestStep)),
             {Method::kAsapp}),
      define("rate", "The mean number of steps that a robot takes in a second", &SolveOptions::rate,
             kind::positive_number(kFastestRate), {Method::kAsapp}),

      define("delay", "Hold each message back by this long, such as 50ms", &net::Conditions::delay,
             kind::link_time()),
      define("jitter", "Vary each message's delay by up to this much either way",
             &net::Conditions::jitter, kind::link_time()),
      define("drop", "The chance that a message is lost", &net::Conditions::drop,
             kind::fraction(kind::Zero::kAllowed)),
      define("bandwidth", "The most that each link carries in a second, such as 1Mbit",
             &net::Conditions::bits_per_second, kind::bandwidth()),
  };
}

std::string method_name(Method method) { return to_text(method_kind().print(method)); }

}  // namespace

std::string Setting::flag() const {
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

bool Setting::applies_to(Method method) const {
  return methods.empty() || std::ranges::count(methods, method) > 0;
}

std::string Setting::method_names() const {
  return fmt::format("{}", fmt::join(std::views::transform(methods, method_name), ", "));
}

void Setting::check_applies_to(Method method) const {
  if (applies_to(method)) return;
  throw InputError(fmt::format("{} is not used by --method {}, only by: {}", flag(),
                               method_name(method), method_names()));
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

std::vector<NamedSetting> list_settings(Settings settings) {
  settings.solve = resolved(settings.solve);
  std::vector<NamedSetting> list;
  for (const Setting& setting : all_settings()) {
    if (!setting.applies_to(settings.solve.method)) continue;
    list.push_back({setting.name, setting.print(settings)});
  }
  return list;
}

}  // namespace covey
