#pragma once

// The settings of a run. Each is defined once, in all_settings(); the flags, their help, team.toml
// and the report all come from there.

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
#include "common/net/transport_choice.h"
#include "common/report/record.h"
#include "runtime/config/network_profile.h"
#include "runtime/problem/problem.h"

namespace covey {

enum class Topology : std::uint8_t {
  kPeer,    ///< An agent acts as the hub, if the run needs one.
  kServer,  ///< A separate server process is the hub.
};

/// How one graph is cut among the robots: into runs of consecutive ids, or by METIS.
enum class Partition : std::uint8_t { kRuns, kMetis };

/// What SIGINT and SIGTERM do to `covey agent` and `covey server`.
enum class OnSignal : std::uint8_t {
  kStop,   ///< The whole team stops, and writes its best estimate.
  kLeave,  ///< This member exits alone, and the team waits for its return.
};

/// The values of all settings for one run.
struct Settings {
  Topology topology = Topology::kPeer;
  SolveOptions solve;
  std::optional<net::Seconds> time_limit;
  /// If set, the length of a replay: each agent gets its measurements gradually, as if it were
  /// driving.
  std::optional<net::Seconds> replay;
  /// The emulated conditions of each link, before the rules of `profile` change them.
  net::Conditions network;
  NetworkProfile profile;
  net::Timeouts timeouts;
  net::TransportChoice transport = net::TransportChoice::kAuto;
  OnSignal on_signal = OnSignal::kStop;
  Partition partition = Partition::kRuns;
  /// The input options that the user can set. read_options() fills in the others.
  ReadOptions reading;
  ProblemKind problem = ProblemKind::kGraph;
  /// Bundle adjustment's options, except its step and iteration limit, which come from `solve`.
  LarpgOptions larpg;
};

/// The setting that says which problem a team solves, and its value for bundle adjustment.
inline constexpr const char* kProblemSetting = "problem";
inline constexpr const char* kBundleProblem = "bundle";

inline constexpr std::string_view kNetworkSetting = "network";

/// The settings that a network profile gives values to. If given as well, they override the
/// profile's defaults.
inline constexpr auto kLinkSettings =
    std::to_array<std::string_view>({"delay", "jitter", "drop", "bandwidth"});

inline bool is_link_setting(std::string_view name) {
  return std::ranges::count(kLinkSettings, name) > 0;
}

/// Who must have the same value of a setting.
enum class SettingScope : std::uint8_t {
  kTeam,    ///< All members must agree on it, and refuse each other if they do not.
  kMember,  ///< Each member may have its own value, which a flag of `covey agent` can give it.
  /// Each member may have its own value, and only `covey agent` and `covey server` read it.
  /// Records, sweeps, the library and the commands that launch a team do not have it.
  kProcess,
};

/// One row of the table of settings: its name, its help, and how to parse and print its value.
struct Setting {
  /// The name in team.toml and the report, such as "time_limit".
  std::string name;
  /// What stands for the value in the help, such as "TIME".
  std::string placeholder;
  std::string help;
  /// Describes the valid values, to finish the sentence "It must be ...".
  std::string rule;
  /// The methods that use this setting. Empty if all do.
  std::vector<Method> methods;
  /// Stores the text's value in the settings. If the text is not valid it returns false and changes
  /// nothing, or else throws InputError.
  std::function<bool(std::string_view, Settings&)> parse;
  /// Returns this setting's value, in a form that `parse` reads back exactly.
  std::function<SettingValue(const Settings&)> print;

  /// The kinds of problem that use this setting.
  std::vector<ProblemKind> problems{ProblemKind::kGraph};
  SettingScope scope = SettingScope::kTeam;
  /// For a setting that was added after the first release, the printed value that stands for the
  /// files written without it. Digests leave the setting out while it has this value.
  std::optional<std::string> omitted_value;

  /// Returns whether the setting's flag takes no value, and just turns it on.
  bool is_switch() const { return placeholder.empty(); }

  /// Returns the command-line flag, such as "--time-limit".
  std::string flag() const;

  bool applies_to(ProblemKind problem) const;
  bool applies_to(Method method) const;
  bool applies_to(const Settings& settings) const;

  /// Returns the flag, such as "--robust", that this setting needs in order to have any effect, or
  /// nullopt if `settings` has all that it needs.
  std::optional<std::string_view> missing_flag(const Settings& settings) const;

  /// Throws InputError if this setting, which a user has given, has no effect under `settings`.
  void check_has_effect(const Settings& settings) const;

  /// Parses `text` into `settings`. If it is not valid, throws an InputError that calls the setting
  /// `label` and states the rule.
  void apply(std::string_view label, std::string_view text, Settings& settings) const;
};

/// Returns the settings of a user who names only the problem and the method.
Settings default_settings(ProblemKind problem, Method method = pose_methods().front());

/// Returns the table of all settings, in the order in which they must be applied.
std::span<const Setting> all_settings();

/// Returns the setting of that name, or null if there is none.
const Setting* find_setting(std::string_view name);

/// Returns the name and value of each setting that the problem and method use, with the solver's
/// own choices in place of "auto".
std::vector<NamedSetting> list_settings(Settings settings);

/// Returns list_settings() without the settings that have their `omitted_value`. A digest that is
/// stored must be made from this list, so that it stays the same when a setting is added.
std::vector<NamedSetting> list_settings_to_digest(const Settings& settings);

/// Returns the names of the settings that members need not agree on.
std::vector<std::string> own_setting_names();

/// Rebuilds settings from a list made by list_settings(). Throws InputError if a value is not
/// valid.
Settings read_settings(const std::vector<NamedSetting>& list);

/// Changes the settings that `list` names. Throws InputError if a value is not valid.
void apply_settings(const std::vector<NamedSetting>& list, Settings& settings);

/// Returns the options for reading the input files of a run with these settings.
ReadOptions read_options(const Settings& settings);

}  // namespace covey
