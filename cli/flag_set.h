#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "cli/commands.h"
#include "common/base/errors.h"
#include "runtime/config/quantity.h"

namespace covey::cli {

using Take = std::function<void(const std::string&)>;

/// What a command can solve, which decides the settings that its help shows.
struct Solvers {
  /// Returns the settings that the command has when it is given no flags.
  Settings defaults() const {
    if (!methods.empty()) return default_settings(ProblemKind::kGraph, methods.front());
    Settings settings = default_settings(ProblemKind::kBundle);
    settings.solve.max_iterations = settings.larpg.max_iterations;
    settings.solve.step = settings.larpg.step;
    return settings;
  }

  /// Returns the names of the solvers that use the setting.
  std::vector<std::string> users_of(const Setting& setting) const {
    std::vector<std::string> users;
    for (const Method method : methods) {
      if (setting.applies_to(method)) users.push_back(method_name(method));
    }
    if (adjusts_bundles && setting.applies_to(ProblemKind::kBundle))
      users.emplace_back(kBundleProblem);
    return users;
  }

  std::size_t count() const { return methods.size() + (adjusts_bundles ? 1 : 0); }

  std::vector<Method> methods;
  bool adjusts_bundles = false;
};

/// Declares the flags of one command. All values arrive as text and are read by Covey's own
/// parsers, so that a bad value gets the same error message in a flag as in a file.
class Flags {
 public:
  Flags(CLI::App& command, Request& request) : command_(command), request_(request) {}

  Request& request() const { return request_; }

  CLI::Option* text(const std::string& flag, const std::string& placeholder,
                    const std::string& help, const Take& take) const {
    return command_.add_option_function<std::string>(flag, take, help)->type_name(placeholder);
  }

  template <class Path>
  CLI::Option* path(const std::string& flag, const std::string& placeholder,
                    const std::string& help, Path& target) const {
    return text(flag, placeholder, help, [flag, &target](const std::string& value) {
      if (value.empty()) throw InputError(fmt::format("{} is empty, but must be a path", flag));
      target = value;
    });
  }

  template <class Target>
  CLI::Option* count(const std::string& flag, const std::string& help, Target& target, int minimum,
                     int maximum = std::numeric_limits<int>::max()) const {
    return text(flag, "N", help, [=, &target](const std::string& value) {
      const std::optional<std::uint64_t> number = parse_whole_number(value);
      if (!number || std::cmp_less(*number, minimum) || std::cmp_greater(*number, maximum)) {
        throw InputError(fmt::format("{} is '{}', but must be a whole number from {} to {}", flag,
                                     value, minimum, maximum));
      }
      target = static_cast<int>(*number);
    });
  }

  template <class Target>
  void number(const std::string& flag, const std::string& help, Target& target) const {
    std::string defaults;
    if constexpr (std::is_same_v<Target, double>) defaults = with_default("", target);
    text(flag, "X", help + defaults, [flag, &target](const std::string& value) {
      const std::optional<double> number = parse_number(value);
      if (!number) throw InputError(fmt::format("{} is '{}', but must be a number", flag, value));
      const double given = *number;
      target = given;
    });
  }

  void toggle(const std::string& flag, const std::string& help, bool& target) const {
    command_.add_flag(flag, target, help);
  }

  /// Declares a setting's flag. Its help names the solvers that use it, unless all of `solvers` do.
  void setting(const Setting& setting, const Solvers& solvers) const {
    const std::vector<std::string> users = solvers.users_of(setting);
    const std::string help = users.size() == solvers.count()
                                 ? setting.help
                                 : fmt::format("{} ({})", setting.help, fmt::join(users, ", "));
    const auto take = [&setting, &request = request_](const std::string& value) {
      const bool may_be_a_path = setting.name == kNetworkSetting;
      setting.apply(setting.flag(), may_be_a_path ? NetworkProfile::load(value).text() : value,
                    request.settings);
      request.given.push_back(&setting);
    };
    const std::string default_value = to_text(setting.print(solvers.defaults()));
    CLI::Option* option = setting.is_switch() ? command_.add_flag_callback(
                                                    setting.flag(), [take] { take("on"); }, help)
                                              : text(setting.flag(),
                                                     setting.name == "method"
                                                         ? fmt::format("{}", fmt::join(users, "|"))
                                                         : setting.placeholder,
                                                     with_default(help, default_value), take);
    // The flag is hidden but still parsed, so that the error can name the methods that it is for.
    if (users.empty()) option->group("");
  }

  /// Declares the flag of a setting that is each member's own, which overrides the team file.
  void own_setting(const Setting& setting) const {
    text(setting.flag(), setting.placeholder, with_default(setting.help, "as in team.toml"),
         [&setting, &member = request_.member](const std::string& value) {
           Settings checked;
           setting.apply(setting.flag(), value, checked);
           member.own_settings.push_back({setting.name, value});
         });
  }

  CLI::Option* inputs(const std::string& name, const std::string& help) const {
    const auto take = [&inputs = request_.inputs](const std::vector<std::string>& values) {
      inputs.assign(values.begin(), values.end());
    };
    return command_.add_option_function<std::vector<std::string>>(name, take, help)->type_name("");
  }

  void out_folder() const {
    path("--out", "DIR", with_default("Where to write", kDefaultFolder), request_.out);
  }

  void reference() const {
    path("--reference", "FILE", "True poses, as g2o or TUM, to measure the error against",
         request_.reference);
  }

  template <class Value>
  static std::string with_default(const std::string& help, const Value& value) {
    return fmt::format("{} [{}]", help, value);
  }

 private:
  CLI::App& command_;
  Request& request_;
};

}  // namespace covey::cli
