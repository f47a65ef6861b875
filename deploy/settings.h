#pragma once

// What a whole team must agree on. Each setting is defined once, in all_settings(); the flags,
// their help, team.toml and the report all come from there.

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "agent/options.h"
#include "common/net/conditions.h"
#include "common/report/record.h"

namespace covey {

enum class Topology : std::uint8_t {
  kPeer,    ///< An agent plays the hub.
  kServer,  ///< A process of its own does.
};

struct Settings {
  Topology topology = Topology::kPeer;
  SolveOptions solve;
  std::optional<net::Seconds> time_limit;
  net::Conditions network;
};

struct Setting {
  /// As in team.toml and the report, such as "time_limit".
  std::string name;
  /// What stands for the value in the help, such as "TIME".
  std::string placeholder;
  std::string help;
  /// Finishes the sentence "It must be ...".
  std::string rule;
  /// False, with nothing changed, if the text breaks the rule.
  std::function<bool(std::string_view, Settings&)> parse;
  /// Exactly what `parse` reads back.
  std::function<SettingValue(const Settings&)> print;

  /// Such as "--time-limit".
  std::string flag() const;

  /// Throws InputError with `label`, the text and the rule.
  void apply(std::string_view label, std::string_view text, Settings& settings) const;
};

std::span<const Setting> all_settings();

/// Null if there is none of that name.
const Setting* find_setting(std::string_view name);

std::vector<NamedSetting> list_settings(const Settings& settings);

}  // namespace covey
