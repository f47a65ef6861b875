#include "runtime/sweep/runs.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <string_view>
#include <utility>

#include "common/base/errors.h"
#include "common/base/hash.h"
#include "common/base/log.h"
#include "runtime/config/settings.h"

namespace covey::sweep {
namespace {

/// The settings that change what is minimised, or how it is measured.
constexpr auto kObjectiveSettings = std::to_array<std::string_view>(
    {"robust", "inlier_probability", "inlier_angle", "noise", "convention", "unit_weights",
     "distance", "huber", "refine_intrinsics", "default_information", "toro_order"});

/// One combination of a grid's choices.
struct Point {
  const Choice& input;
  const Choice& method;
  const Choice& network;
  std::optional<int> agents;
  /// A value for each axis, and the seed.
  Values values;
};

const std::string& solver_of(const Choice& method) { return method.values.at("method"); }

/// Returns the settings of a run before any but its method are applied.
Settings defaults_of(const Choice& method) {
  const ProblemKind problem = problem_solved_by(solver_of(method));
  if (!problem_of(problem).traits().has_methods()) return default_settings(problem);
  Settings named;
  find_setting("method")->apply("method", solver_of(method), named);
  return default_settings(problem, named.solve.method);
}

bool suits(const Choice& method, const Choice& input) {
  const Settings settings = defaults_of(method);
  if (input.sources.empty()) return problem_of(settings.problem).can_generate_input(settings);
  return input.sources.front().problem == settings.problem;
}

std::vector<Choice> methods_for(const Choice& input, const Grid& grid) {
  if (grid.methods.empty()) {
    const ProblemKind kind = input.sources.empty() ? Settings().problem : input.sources[0].problem;
    const ProblemTraits& problem = problem_of(kind).traits();
    const std::string name = problem.has_methods() ? method_name(pose_methods().front())
                                                   : std::string(problem.fixed_solver);
    return {{.name = name, .line = input.line, .values = {{"method", name}}}};
  }
  std::vector<Choice> methods = grid.methods;
  std::erase_if(methods, [&](const Choice& method) { return !suits(method, input); });
  return methods;
}

void check_pairs(const Grid& grid) {
  for (const Choice& method : grid.methods) {
    if (std::ranges::any_of(grid.inputs, [&](const Choice& in) { return suits(method, in); }))
      continue;
    throw InputError(
        grid.file, method.line,
        fmt::format("{} needs an input that is {}, and there is none", solver_of(method),
                    problem_of(defaults_of(method).problem).traits().input_noun));
  }
  for (const Choice& input : grid.inputs) {
    if (!methods_for(input, grid).empty()) continue;
    throw InputError(grid.file, input.line,
                     fmt::format("no method suits {}: {} takes scenes, and the others pose graphs",
                                 input.name, kBundleProblem));
  }
}

void check_size(const Grid& grid) {
  double size = 1;
  for (const std::size_t count : {grid.inputs.size(), std::max<std::size_t>(grid.methods.size(), 1),
                                  grid.networks.size(), grid.agents.size(), grid.seeds.size()}) {
    size *= static_cast<double>(count);
  }
  for (const Axis& axis : grid.axes) size *= static_cast<double>(axis.values.size());
  if (size <= kMaxCombinations) return;
  throw InputError(fmt::format("{}: it has {:.0f} combinations, but the limit is {}", grid.file,
                               size, kMaxCombinations));
}

/// Returns every way to take one value from each axis.
std::vector<Values> combinations(const std::vector<Axis>& axes) {
  std::vector<Values> all(1);
  for (const Axis& axis : axes) {
    std::vector<Values> longer;
    for (const Values& start : all) {
      for (const std::string& value : axis.values) longer.emplace_back(start)[axis.setting] = value;
    }
    all = std::move(longer);
  }
  return all;
}

/// Returns the settings with the `values` that the method uses, and erases the other values.
Settings apply_used_values(const Choice& method, Values& values) {
  Settings settings = defaults_of(method);
  for (const Setting& setting : all_settings()) {
    const auto value = values.find(setting.name);
    if (value == values.end()) continue;
    if (setting.applies_to(settings) && !setting.missing_flag(settings)) {
      setting.apply(setting.name, value->second, settings);
    } else {
      values.erase(value);
    }
  }
  return settings;
}

std::string objective_of(const Choice& method, const Settings& settings) {
  std::string objective = problem_of(settings.problem).unknowns(settings);
  const Settings defaults = defaults_of(method);
  for (const std::string_view name : kObjectiveSettings) {
    const Setting& setting = *find_setting(name);
    const SettingValue value = setting.print(settings);
    if (value == setting.print(defaults)) continue;
    objective += fmt::format(", {}{}", name, setting.is_switch() ? "" : " " + to_text(value));
  }
  return objective;
}

std::vector<std::string> arguments_of(const Point& point, const Values& values,
                                      const Settings& settings) {
  std::vector<std::string> words{problem_of(settings.problem).command(settings)};
  for (const Source& source : point.input.sources) words.push_back(source.path.string());
  if (point.input.reference) words.push_back("--reference=" + point.input.reference->path.string());
  if (point.agents) words.push_back(fmt::format("--agents={}", *point.agents));
  for (const Source& file : point.network.sources)
    words.push_back("--network=" + file.path.string());
  for (const auto& [name, value] : values) {
    const Setting& setting = *find_setting(name);
    if (!setting.is_switch()) {
      words.push_back(fmt::format("{}={}", setting.flag(), value));
    } else if (to_text(setting.print(settings)) == "on") {
      words.push_back(setting.flag());
    }
  }
  return words;
}

std::string id_of(const Point& point, const Values& values, const Settings& settings) {
  std::string text = fmt::format("agents {}\n", point.agents.value_or(0));
  for (const auto& [name, value] : list_settings_to_digest(settings)) {
    text += fmt::format("{} {}\n", name, to_text(value));
  }
  for (const Source& source : point.input.sources) {
    // The robots of a team of files are named after them.
    const bool is_robot = point.input.sources.size() > 1;
    text += fmt::format("input {} {}\n", source.digest,
                        is_robot ? source.path.filename().string() : "");
  }
  if (point.input.reference) text += fmt::format("reference {}\n", point.input.reference->digest);
  for (const Source& profile : point.network.sources) {
    text += fmt::format("profile {}\n", profile.digest);
    // Even at its default, a setting that is given overrides the file.
    for (const auto& [name, value] : values) {
      if (is_link_setting(name)) text += fmt::format("overriding {}\n", name);
    }
  }
  return fmt::format("{:016x}", hash_of(text));
}

/// Adds to the names of its method and network the values that the axes give it.
void name_variants(const Grid& grid, const Values& fixed, Run& run) {
  for (const Axis& axis : grid.axes) {
    const auto value = run.values.find(axis.setting);
    if (value == run.values.end() || fixed.contains(axis.setting)) continue;
    const std::string words = fmt::format("{} {}", axis.setting, value->second);
    if (is_link_setting(axis.setting)) {
      run.conditions = run.conditions == "none" ? words : run.conditions + ", " + words;
    } else if (axis.values.size() > 1) {
      run.variant += ", " + words;
    }
  }
}

Run make_run(const Grid& grid, const Point& point) {
  // insert() keeps an existing key, so the method overrides the input, and the input the network.
  Values fixed;
  for (const Choice* choice : {&point.method, &point.input, &point.network}) {
    fixed.insert(choice->values.begin(), choice->values.end());
  }
  Values values = fixed;
  values.insert(point.values.begin(), point.values.end());
  const Settings settings = apply_used_values(point.method, values);
  try {
    check_options(settings.solve);
  } catch (const InputError& error) {
    throw InputError(grid.file, point.method.line,
                     fmt::format("{}. A method can have settings of its own, as in {{ method = "
                                 "\"{}\", ... }}",
                                 error.what(), solver_of(point.method)));
  }

  Run run{.input = point.input.name,
          .method = point.method.name,
          .network = point.network.name,
          .solver = solver_of(point.method),
          .agents = point.agents,
          .seed = values.at("seed"),
          .values = values,
          .variant = point.method.name,
          .conditions = point.network.name,
          .objective = objective_of(point.method, settings),
          .arguments = arguments_of(point, values, settings),
          .sources = point.input.sources,
          .id = id_of(point, values, settings)};
  for (const char* own_field : {"method", "network", "seed"}) run.values.erase(own_field);
  if (point.input.reference) run.sources.push_back(*point.input.reference);
  for (const Source& profile : point.network.sources) run.sources.push_back(profile);
  name_variants(grid, fixed, run);
  return run;
}

void add_runs(const Grid& grid, const Choice& input, const std::string& seed,
              std::vector<Run>& runs) {
  const std::vector<Choice> methods = methods_for(input, grid);
  std::vector<Values> settings = combinations(grid.axes);
  for (Values& values : settings) values["seed"] = seed;
  for (const std::optional<int> agents : grid.agents) {
    for (const Choice& network : grid.networks) {
      for (const Choice& method : methods) {
        std::set<Values> seen;
        for (const Values& values : settings) {
          Run run = make_run(grid, {input, method, network, agents, values});
          if (seen.insert(run.values).second) runs.push_back(std::move(run));
        }
      }
    }
  }
}

void warn_of_unused(const Grid& grid, const std::vector<Run>& runs) {
  const auto check = [&](const std::string& name, std::size_t line, auto is_concerned) {
    const auto uses = [&](const Run& run) {
      return is_concerned(run) && run.values.contains(name);
    };
    if (name == "method" || std::ranges::any_of(runs, uses)) return;
    log_warning("{}:{}: {} has no effect on any run that it is given to", grid.file, line, name);
  };
  for (const Axis& axis : grid.axes)
    check(axis.setting, axis.line, [](const Run&) { return true; });
  for (const Choice& method : grid.methods) {
    for (const auto& [name, value] : method.values) {
      check(name, method.line, [&](const Run& run) { return run.method == method.name; });
    }
  }
}

}  // namespace

std::string Run::title() const {
  return fmt::format("{}{}{}: {}, seed {}", input,
                     agents ? fmt::format(", {} robot{}", *agents, *agents == 1 ? "" : "s") : "",
                     conditions == "none" ? "" : ", " + conditions, variant, seed);
}

std::vector<Run> list_runs(const Grid& grid) {
  check_size(grid);
  check_pairs(grid);
  std::vector<Run> runs;
  for (const std::string& seed : grid.seeds) {
    for (const Choice& input : grid.inputs) add_runs(grid, input, seed, runs);
  }
  warn_of_unused(grid, runs);
  return runs;
}

}  // namespace covey::sweep
