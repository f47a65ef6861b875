#pragma once

// What a whole team must agree on. Each setting is defined once, in all_settings(); the flags,
// their help, team.toml and the report all come from there.

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "agent/methods.h"
#include "agent/options.h"
#include "common/io/read_options.h"
#include "common/larpg/options.h"
#include "common/net/conditions.h"
#include "common/net/membership/timing.h"
#include "common/report/record.h"
#include "runtime/config/network_profile.h"
#include "runtime/problem/problem.h"

namespace covey {

enum class Topology : std::uint8_t {
  kPeer,    ///< An agent plays the hub, if the run needs one.
  kServer,  ///< A process of its own does.
};

/// How one graph is cut among the robots.
enum class Partition : std::uint8_t { kRuns, kMetis };

struct Settings {
  Topology topology = Topology::kPeer;
  SolveOptions solve;
  std::optional<net::Seconds> time_limit;
  /// Each agent takes this long to come by its measurements, as if it were driving.
  std::optional<net::Seconds> replay;
  /// Of the links that the profile says no more of.
  net::Conditions network;
  NetworkProfile profile;
  net::Timeouts timeouts;
  Partition partition = Partition::kRuns;
  /// Those of its fields that are the user's to set; see read_options().
  ReadOptions reading;
  ProblemKind problem = ProblemKind::kGraph;
  /// For bundle adjustment, which takes its step and its iteration limit from `solve`.
  LarpgOptions larpg;
};

/// The setting that says which problem a team solves, and its value for bundle adjustment.
inline constexpr const char* kProblemSetting = "problem";
inline constexpr const char* kBundleProblem = "bundle";

inline constexpr std::string_view kNetworkSetting = "network";

/// Those that a profile sets, and that override it.
inline constexpr auto kLinkSettings =
    std::to_array<std::string_view>({"delay", "jitter", "drop", "bandwidth"});

inline bool is_link_setting(std::string_view name) {
  return std::ranges::count(kLinkSettings, name) > 0;
}

struct Setting {
  /// As in team.toml and the report, such as "time_limit".
  std::string name;
  /// What stands for the value in the help, such as "TIME".
  std::string placeholder;
  std::string help;
  /// Finishes the sentence "It must be ...".
  std::string rule;
  /// The methods that use it. Empty if all do.
  std::vector<Method> methods;
  /// False, with nothing changed, if the text breaks the rule. It may throw InputError instead.
  std::function<bool(std::string_view, Settings&)> parse;
  /// Exactly what `parse` reads back.
  std::function<SettingValue(const Settings&)> print;

  /// The problems that use it.
  std::vector<ProblemKind> problems{ProblemKind::kGraph};

  /// Whether its flag takes no value, and sets it to "on".
  bool is_switch() const { return placeholder.empty(); }

  /// Such as "--time-limit".
  std::string flag() const;

  bool applies_to(ProblemKind problem) const;
  bool applies_to(Method method) const;
  bool applies_to(const Settings& settings) const;

  /// The flag without which this one has no effect, if the settings lack it.
  std::optional<std::string_view> lacks(const Settings& settings) const;

  /// For one that a user has named. Throws InputError unless it applies and lacks nothing.
  void check_has_effect(const Settings& settings) const;

  /// Throws InputError with `label`, the text and the rule.
  void apply(std::string_view label, std::string_view text, Settings& settings) const;
};

/// Returns the settings of a user who names only the problem and the method.
Settings default_settings(ProblemKind problem, Method method = pose_methods().front());

/// In the order in which they must be applied.
std::span<const Setting> all_settings();

/// Null if there is none of that name.
const Setting* find_setting(std::string_view name);

/// Those that the method uses, with its own choices in place of "auto".
std::vector<NamedSetting> list_settings(Settings settings);

/// The inverse. Throws InputError if a value breaks its rule.
Settings read_settings(const std::vector<NamedSetting>& list);

/// How the inputs of a run with these settings are read.
ReadOptions read_options(const Settings& settings);

}  // namespace covey
