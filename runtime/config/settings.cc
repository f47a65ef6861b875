#include "runtime/config/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "common/base/errors.h"

namespace covey {
namespace {

std::string why_unused(const Setting& setting, const Settings& settings) {
  const ProblemTraits& problem = problem_of(settings.problem).traits();
  if (!problem.has_methods())
    return fmt::format("{} is not used by {}", setting.flag(), problem.title);
  if (!setting.applies_to(settings.problem)) {
    return fmt::format("{} is used only by {}", setting.flag(),
                       problem_of(setting.problems.front()).traits().title);
  }
  return fmt::format("{} is not used by --method {}, only by: {}", setting.flag(),
                     method_name(settings.solve.method),
                     fmt::join(std::views::transform(setting.methods, method_name), ", "));
}

}  // namespace

Settings default_settings(ProblemKind problem, Method method) {
  Settings settings{.solve = {.method = method}, .problem = problem};
  if (problem_of(problem).prefers_server(settings)) settings.topology = Topology::kServer;
  return settings;
}

std::string Setting::flag() const {
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

bool Setting::applies_to(ProblemKind problem) const {
  return std::ranges::count(problems, problem) > 0;
}

bool Setting::applies_to(Method method) const {
  return applies_to(default_settings(ProblemKind::kGraph, method));
}

bool Setting::applies_to(const Settings& settings) const {
  if (!applies_to(settings.problem)) return false;
  return methods.empty() || !problem_of(settings.problem).traits().has_methods() ||
         std::ranges::count(methods, settings.solve.method) > 0;
}

std::optional<std::string_view> Setting::missing_flag(const Settings& settings) const {
  const CostModel& model = settings.solve.model;
  if (name.starts_with("inlier_") && !model.robust) return "--robust";
  if (name == "convention" && model.noise != Noise::kFull) return "--noise full";
  return std::nullopt;
}

void Setting::check_has_effect(const Settings& settings) const {
  if (!applies_to(settings)) throw InputError(why_unused(*this, settings));
  if (const std::optional<std::string_view> other = missing_flag(settings)) {
    throw InputError(fmt::format("{} has no effect without {}", flag(), *other));
  }
}

void Setting::apply(std::string_view label, std::string_view text, Settings& settings) const {
  if (!parse(text, settings)) {
    throw InputError(fmt::format("{} is '{}', but must be {}", label, text, rule));
  }
}

const Setting* find_setting(std::string_view name) {
  const std::span<const Setting> table = all_settings();
  const auto found = std::ranges::find(table, name, &Setting::name);
  return found == table.end() ? nullptr : &*found;
}

std::vector<NamedSetting> list_settings(Settings settings) {
  settings = problem_of(settings.problem).resolve(std::move(settings));
  std::vector<NamedSetting> list;
  for (const Setting& setting : all_settings()) {
    if (!setting.applies_to(settings)) continue;
    list.push_back({setting.name, setting.print(settings)});
  }
  return list;
}

std::vector<NamedSetting> list_settings_to_digest(const Settings& settings) {
  std::vector<NamedSetting> list = list_settings(settings);
  std::erase_if(list, [](const NamedSetting& listed) {
    return find_setting(listed.name)->omitted_value == to_text(listed.value);
  });
  return list;
}

std::vector<std::string> own_setting_names() {
  std::vector<std::string> names;
  for (const Setting& setting : all_settings()) {
    if (setting.scope != SettingScope::kTeam) names.push_back(setting.name);
  }
  return names;
}

Settings read_settings(const std::vector<NamedSetting>& list) {
  Settings settings;
  apply_settings(list, settings);
  return settings;
}

void apply_settings(const std::vector<NamedSetting>& list, Settings& settings) {
  for (const auto& [name, value] : list) {
    if (const Setting* setting = find_setting(name)) setting->apply(name, to_text(value), settings);
  }
}

ReadOptions read_options(const Settings& settings) {
  const CostModel model = resolved(settings.solve).model;
  ReadOptions options = settings.reading;
  if (model.rotations_only) {
    options.use = Use::kRotations;
    if (model.unit_weights && !options.default_information) options.default_information = 1;
  } else if (model.noise == Noise::kFull) {
    options.use = Use::kWholeMatrix;
    options.weighs_angle = model.convention == Convention::kGtsam;
  }
  return options;
}

}  // namespace covey
