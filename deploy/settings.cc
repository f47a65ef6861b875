#include "deploy/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "common/base/errors.h"
#include "deploy/setting_kinds.h"

namespace covey {

const std::vector<Method>& pose_methods() {
  static const std::vector methods{Method::kNewton, Method::kRbcd,     Method::kAcceleratedRbcd,
                                   Method::kAsapp,  Method::kTwoStage, Method::kRsPs};
  return methods;
}

const std::vector<Method>& rotation_methods() {
  static const std::vector methods{Method::kLaplacian, Method::kRs, Method::kPrimalDual,
                                   Method::kCycle};
  return methods;
}

Topology usual_topology(Method method) {
  return is_for_rotations(method) || method == Method::kTwoStage ? Topology::kServer
                                                                 : Topology::kPeer;
}

std::string Setting::flag() const {
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

bool Setting::applies_to(Method method) const {
  return for_graphs && (methods.empty() || std::ranges::count(methods, method) > 0);
}

bool Setting::applies_to(const Settings& settings) const {
  return settings.problem == ProblemKind::kBundle ? for_bundles : applies_to(settings.solve.method);
}

std::string Setting::method_names() const {
  return fmt::format("{}", fmt::join(std::views::transform(methods, method_name), ", "));
}

void Setting::check_applies_to(Method method) const {
  if (applies_to(method)) return;
  if (!for_graphs) throw InputError(fmt::format("{} is used only by bundle adjustment", flag()));
  throw InputError(fmt::format("{} is not used by --method {}, only by: {}", flag(),
                               method_name(method), method_names()));
}

void Setting::check_applies_to(const Settings& settings) const {
  if (settings.problem == ProblemKind::kGraph) {
    check_applies_to(settings.solve.method);
  } else if (!for_bundles) {
    throw InputError(fmt::format("{} is not used by bundle adjustment", flag()));
  }
}

std::optional<std::string_view> Setting::lacks(const Settings& settings) const {
  const CostModel& model = settings.solve.model;
  if (name.starts_with("inlier_") && !model.robust) return "--robust";
  if (name == "convention" && model.noise != Noise::kFull) return "--noise full";
  return std::nullopt;
}

void Setting::check_has_effect(const Settings& settings) const {
  check_applies_to(settings);
  if (const std::optional<std::string_view> other = lacks(settings)) {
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
  if (settings.problem == ProblemKind::kBundle) {
    const LarpgOptions options = larpg_options(settings);
    settings.solve.max_iterations = options.max_iterations;
    settings.solve.step = options.step;
    settings.larpg.lazy_preconditioner = options.curvature_trigger();
  }
  settings.solve = resolved(settings.solve);
  std::vector<NamedSetting> list;
  for (const Setting& setting : all_settings()) {
    if (!setting.applies_to(settings)) continue;
    list.push_back({setting.name, setting.print(settings)});
  }
  return list;
}

Settings read_settings(const std::vector<NamedSetting>& list) {
  Settings settings;
  for (const auto& [name, value] : list) {
    if (const Setting* setting = find_setting(name)) setting->apply(name, to_text(value), settings);
  }
  return settings;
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

LarpgOptions larpg_options(const Settings& settings) {
  LarpgOptions options = settings.larpg;
  options.max_iterations = settings.solve.max_iterations.value_or(options.max_iterations);
  options.step = settings.solve.step.value_or(options.step);
  return options;
}

void check_settings(const Settings& settings) {
  const SolveOptions options = resolved(settings.solve);
  if (options.model.noise == Noise::kFull && options.certify != Certify::kNone) {
    throw InputError("--noise full has no certificate; leave out --certify");
  }
  if (options.model.noise == Noise::kFull && options.coarsen) {
    throw InputError(
        "--coarsen keeps two weights for each edge, so it cannot go with --noise full");
  }
  if (options.model.distance == Distance::kGeodesic && options.certify == Certify::kPower) {
    throw InputError("--distance geodesic cannot be verified by --certify power; use cholesky");
  }
  if (options.method == Method::kTwoStage && options.certify == Certify::kPower) {
    throw InputError(
        "--method two-stage ends at no minimum, so --certify power would show nothing");
  }
  if (options.method == Method::kCycle && options.init != Init::kTree) {
    throw InputError("--method cycle is a closed form, and takes no start; leave out --init");
  }
}

}  // namespace covey
