#pragma once

#include <fmt/core.h>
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
#include "deploy/quantity.h"

namespace covey::cli {

using Take = std::function<void(const std::string&)>;

/// Whether a command does bundle adjustment.
enum class Bundles : std::uint8_t { kNo, kYes };

/// The settings of a command that is given no flags.
inline Settings usual_settings(const std::vector<Method>& methods) {
  if (methods.empty()) {
    const LarpgOptions options;
    return {.topology = Topology::kServer,
            .solve = {.max_iterations = options.max_iterations, .step = options.step}};
  }
  return {.topology = usual_topology(methods.front()), .solve = {.method = methods.front()}};
}

/// Declares the flags of one command. All values arrive as text and are read by our own parsers, so
/// that a bad one is refused in the same words wherever it stands.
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
  CLI::Option* count(const std::string& flag, const std::string& help, Target& target, int least,
                     int most = std::numeric_limits<int>::max()) const {
    return text(flag, "N", help, [=, &target](const std::string& value) {
      const std::optional<std::uint64_t> number = parse_whole_number(value);
      if (!number || std::cmp_less(*number, least) || std::cmp_greater(*number, most)) {
        throw InputError(fmt::format("{} is '{}', but must be a whole number from {} to {}", flag,
                                     value, least, most));
      }
      target = static_cast<int>(*number);
    });
  }

  template <class Target>
  void number(const std::string& flag, const std::string& help, Target& target) const {
    std::string usual;
    if constexpr (std::is_same_v<Target, double>) usual = with_default("", target);
    text(flag, "X", help + usual, [flag, &target](const std::string& value) {
      const std::optional<double> number = parse_number(value);
      if (!number) throw InputError(fmt::format("{} is '{}', but must be a number", flag, value));
      const double given = *number;
      target = given;
    });
  }

  void toggle(const std::string& flag, const std::string& help, bool& target) const {
    command_.add_flag(flag, target, help);
  }

  /// `methods` are those of the command.
  void setting(const Setting& setting, const std::vector<Method>& methods,
               Bundles bundles = Bundles::kNo) const {
    std::vector<std::string> users;
    for (const Method method : methods) {
      if (setting.applies_to(method)) users.push_back(method_name(method));
    }
    if (bundles == Bundles::kYes && setting.for_bundles) users.emplace_back(kBundleProblem);
    const std::string help = users.size() == methods.size() + (bundles == Bundles::kYes ? 1 : 0)
                                 ? setting.help
                                 : fmt::format("{} ({})", setting.help, fmt::join(users, ", "));
    const auto take = [&setting, &request = request_](const std::string& value) {
      const bool may_be_a_path = setting.name == kNetworkSetting;
      setting.apply(setting.flag(), may_be_a_path ? NetworkProfile::load(value).text() : value,
                    request.settings);
      request.given.push_back(&setting);
    };
    const std::string usual_value = to_text(setting.print(usual_settings(methods)));
    CLI::Option* option = setting.is_switch() ? command_.add_flag_callback(
                                                    setting.flag(), [take] { take("on"); }, help)
                                              : text(setting.flag(),
                                                     setting.name == "method"
                                                         ? fmt::format("{}", fmt::join(users, "|"))
                                                         : setting.placeholder,
                                                     with_default(help, usual_value), take);
    // It stays known, so that the error can name the methods that it is for.
    if (users.empty()) option->group("");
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
