#include "cli/flags.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <optional>
#include <ranges>
#include <string>

#include "cli/deform_flags.h"
#include "cli/flag_set.h"
#include "cli/keygen_flags.h"
#include "cli/split.h"
#include "cli/split_flags.h"
#include "cli/status.h"
#include "cli/sweep.h"
#include "common/base/errors.h"
#include "common/base/log.h"
#include "runtime/config/quantity.h"
#include "runtime/config/setting_kinds.h"
#include "runtime/config/team_plan.h"

namespace covey::cli {
namespace {

/// Declares the input flags of commands that read a graph, but do not take all the settings.
void reading_flags(const Flags& flags) {
  for (const char* name : {"skip_bad_lines", "default_information", "toro_order"}) {
    flags.setting(*find_setting(name), {pose_methods()});
  }
}

void team_flags(const Flags& flags, const Solvers& solvers) {
  flags.out_folder();
  flags.count("--agents", "How many robots share the work [the input's own, or 5]",
              flags.request().agents, 1, kMaxAgents);
  for (const Setting& setting : all_settings()) {
    // The problem follows from the command, or from its input.
    if (setting.name != kProblemSetting && setting.scope != SettingScope::kProcess)
      flags.setting(setting, solvers);
  }
}

void scene_size_flags(const Flags& flags) {
  SceneOptions& scene = flags.request().scene;
  const auto note = [&request = flags.request()](const std::string&) {
    request.describes_scene = true;
  };
  flags
      .count("--frames", Flags::with_default("How many frames a generated scene has", scene.frames),
             scene.frames, 2)
      ->each(note);
  flags
      .count("--landmarks",
             Flags::with_default("Its landmarks for each frame", scene.landmarks_per_frame),
             scene.landmarks_per_frame, 1)
      ->each(note);
}

void solve_flags(const Flags& flags) {
  flags.inputs("INPUT", "A pose graph, a file for each robot, or a folder [a generated mission]");
  team_flags(flags, {pose_methods()});
  flags.reference();
}

void rotations_flags(const Flags& flags) {
  flags.inputs("INPUT", "A pose graph, whose translations are ignored, or 1DSfM's EGs.txt")
      ->required();
  team_flags(flags, {rotation_methods()});
  flags.reference();
}

void bundle_flags(const Flags& flags) {
  flags.inputs("INPUT", "A BAL file, a COLMAP text model or a .scene file [a generated scene]")
      ->expected(1);
  team_flags(flags, {.adjusts_bundles = true});
  flags.text(
      "--scene", "cameras|scans|objects",
      "What to generate: bundle adjustment, point cloud registration or shared objects [cameras]",
      [&request = flags.request()](const std::string& value) {
        const std::optional<SceneKind> kind = parse_scene_kind(value);
        if (!kind) {
          throw InputError(
              fmt::format("--scene is '{}', but must be one of: cameras, scans, objects", value));
        }
        request.scene.kind = *kind;
        request.describes_scene = true;
      });
  scene_size_flags(flags);
  flags.reference();
}

void split_flags(const Flags& flags) {
  flags.inputs("INPUT", "A pose graph, a file for each robot, a folder, or a scene to adjust")
      ->required();
  std::vector<Method> methods = pose_methods();
  methods.insert(methods.end(), rotation_methods().begin(), rotation_methods().end());
  const Solvers solvers{.methods = methods, .adjusts_bundles = true};
  team_flags(flags, solvers);
  for (const Setting& setting : all_settings()) {
    if (setting.scope == SettingScope::kProcess) flags.setting(setting, solvers);
  }
  deployment_flags(flags);
}

void server_flags(const Flags& flags) {
  MemberOptions& member = flags.request().member;
  flags.path("--team", "FILE", "The team.toml that covey split wrote (required)", member.team_file);
  flags.out_folder();
  flags.text("--listen", "ADDRESS", "Listen here, as tcp://HOST:PORT [the address in team.toml]",
             [&member](const std::string& value) { member.listen = net::Address::parse(value); });
  flags.path("--key", "FILE", "Its secret key [the key in team.toml]", member.key_file);
  flags.toggle("--insecure", "Allow listening beyond loopback without keys, and so unencrypted",
               member.insecure);
  for (const std::string& name : own_setting_names()) flags.own_setting(*find_setting(name));
  // Hidden: only the launcher gives these.
  CLI::Option* listener = flags.count("--listen-fd", "", member.listener, 0)->group("");
  flags.count("--datagram-fd", "", member.datagram_socket, 0)->group("")->needs(listener);
  flags.count("--control-fd", "", member.control_line, 0)->group("")->needs(listener);
}

void agent_flags(const Flags& flags) {
  MemberOptions& member = flags.request().member;
  flags
      .text("--name", "NAME", "Which of the team's agents this is",
            [&member](const std::string& value) { member.name = value; })
      ->required();
  flags.path("--input", "FILE", "Its measurements [the input in team.toml]", member.input);
  flags.toggle("--follow",
               "Keep reading the input as it grows, until a line '# covey: end'; --input - is "
               "standard input",
               flags.request().follows);
  reading_flags(flags);
  server_flags(flags);
}

void status_flags(const Flags& flags) {
  Request& request = flags.request();
  flags.path("--team", "FILE", "The team's team.toml", request.member.team_file)->required();
  flags.path("--key", "FILE", "Any member's secret key [the first in team.toml that is here]",
             request.member.key_file);
  flags.own_setting(*find_setting("transport"));
  flags.text(
      "--timeout", "TIME", "How long to wait for answers [3s]",
      [&request](const std::string& value) {
        const SettingKind<net::Seconds> kind = kind::duration();
        if (!kind.parse(value))
          throw InputError(fmt::format("--timeout is '{}', but must be {}", value, kind.rule));
        request.timeout = *kind.parse(value);
      });
}

void merge_flags(const Flags& flags) {
  flags.inputs("DIR", "The folders that the team's members wrote in")->required();
  flags.out_folder();
  flags.reference();
}

void generate_flags(const Flags& flags) {
  MissionOptions& mission = flags.request().mission;
  flags
      .text("KIND", "grid|city|cycle|scaled|cameras|scans|objects",
            "Lawn-mower paths side by side, a city walk, one ring, INPUT with its noise scaled, or "
            "a scene for covey bundle",
            [&request = flags.request()](const std::string& value) {
              request.scales_noise = value == "scaled";
              if (const std::optional<SceneKind> kind = parse_scene_kind(value)) {
                request.scene.kind = *kind;
                request.generates_scene = true;
              } else if (!request.scales_noise) {
                request.mission.kind = parse_mission_kind(value);
              }
            })
      ->required();
  flags.inputs("INPUT", "For scaled: a pose graph");
  flags.number("--factor", "For scaled: what to multiply each measurement's error by",
               flags.request().factor);
  flags.path("--reference", "FILE",
             "For scaled: the poses that errors are measured from [the optimum]",
             flags.request().reference);
  reading_flags(flags);
  flags.path("--out", "FILE", "The file to write", flags.request().out)->required();
  flags.count("--dimension", Flags::with_default("2 or 3", mission.dimension), mission.dimension, 2,
              3);
  flags.count("--agents", Flags::with_default("How many robots", mission.robots), mission.robots,
              1);
  flags.count("--poses", Flags::with_default("Poses for each robot", mission.poses_per_robot),
              mission.poses_per_robot, 1);
  flags.number("--loop-probability", "The chance that two nearby poses close a loop",
               mission.loop_probability);
  flags.number("--rotation-noise", "In degrees", mission.rotation_noise_degrees);
  flags.number("--translation-noise", "In metres", mission.translation_noise);
  flags.number("--outliers", "The fraction of loop closures that are false",
               mission.outlier_fraction);
  scene_size_flags(flags);
  flags.count("--seed", Flags::with_default("For every random choice", mission.seed), mission.seed,
              0);
}

void eval_flags(const Flags& flags) {
  flags.inputs("INPUT", "A pose graph, a file for each robot, or a folder")->required();
  flags
      .path("--estimate", "FILE", "The poses to evaluate, as g2o or TUM", flags.request().estimate)
      ->required();
  flags.reference();
  flags.toggle("--rotations", "Evaluate the rotations alone, as covey rotations does",
               flags.request().evaluates_rotations);
  for (const char* name : {"gap", "robust", "inlier_probability", "noise", "convention"}) {
    flags.setting(*find_setting(name), {pose_methods()});
  }
  for (const char* name : {"unit_weights", "distance", "inlier_angle"})
    flags.setting(*find_setting(name), {{rotation_methods().front()}});
  reading_flags(flags);
  flags.path("--out", "DIR", "Write report.json here [nothing is written]", flags.request().out);
}

void sweep_flags(const Flags& flags) {
  flags.inputs("FILE", "A TOML grid of inputs, methods, team sizes, networks and seeds")
      ->required()
      ->expected(1);
  flags.out_folder();
}

struct Command {
  const char* name;
  const char* job;
  const char* example;
  void (*declare)(const Flags&);
  Exit (*run)(const Request&);
  /// Returns the methods that the command takes. Null if it takes all, or has no --method.
  const std::vector<Method>& (*methods)() = nullptr;
  /// Returns the problem that the command is to solve. Null if that is always a pose graph.
  ProblemKind (*problem)(const Request&) = nullptr;
};

ProblemKind always_a_bundle(const Request& /*request*/) { return ProblemKind::kBundle; }

ProblemKind problem_of_input(const Request& request) {
  return request.inputs.size() == 1 ? detect_problem(request.inputs.front()) : ProblemKind::kGraph;
}

/// Fills in the defaults that depend on the command or on the method, and checks the rest.
void complete_request(const Command& command, Request& request) {
  const auto is_given = [&](std::string_view name) {
    return std::ranges::count(request.given, find_setting(name)) > 0;
  };
  Method& method = request.settings.solve.method;
  if (command.methods != nullptr && !is_given("method")) method = command.methods().front();
  if (command.methods != nullptr && std::ranges::count(command.methods(), method) == 0) {
    throw InputError(fmt::format(
        "--method is '{}', but for covey {} must be one of: {}", method_name(method), command.name,
        fmt::join(std::views::transform(command.methods(), method_name), ", ")));
  }
  if (request.evaluates_rotations) method = rotation_methods().front();
  if (command.problem != nullptr) request.settings.problem = command.problem(request);
  if (!is_given("topology"))
    request.settings.topology = default_settings(request.settings.problem, method).topology;
  for (const Setting* setting : request.given) setting->check_has_effect(request.settings);
}

constexpr auto kCommands = std::to_array<Command>({
    {"solve", "Solve a pose graph with a team of local processes, and prove the answer",
     "covey solve garage.g2o --agents 5 --delay 50ms --out garage-out", solve_flags, solve,
     pose_methods},
    {"rotations", "Average rotations with a team of local processes, and prove the answer",
     "covey rotations garage.g2o --method laplacian --epsilon 1.5", rotations_flags, solve,
     rotation_methods},
    {"bundle", "Adjust cameras and points with a team of local processes that upload lazily",
     "covey bundle ladybug-49.txt --agents 5 --refine-intrinsics", bundle_flags, solve, nullptr,
     always_a_bundle},
    {"split",
     "Cut a pose graph or a scene into an input for each robot, with all that a team needs",
     "covey split garage.g2o --agents 3 --out team", split_flags, split, nullptr, problem_of_input},
    {"agent", "Be one robot of a team", "covey agent --team team/team.toml --name robot0 --out run",
     agent_flags, member},
    {"server", "Be the server of a team that has one",
     "covey server --team team/team.toml --out run", server_flags, member},
    {"merge", "Join the outputs of a team's members into one result and report",
     "covey merge run --out result", merge_flags, merge},
    {"status", "Show a running team's members, phase, cost and traffic",
     "covey status --team team/team.toml", status_flags, status},
    {"keygen", "Make a key pair for a member of a team", "covey keygen --out robot0.key",
     keygen_flags, keygen},
    {"generate", "Make a synthetic pose graph or scene, with its ground truth",
     "covey generate city --dimension 2 --agents 4 --poses 500 --out city.g2o", generate_flags,
     generate},
    {"eval", "Give the cost of anyone's solution, and prove it optimal if it is",
     "covey eval garage.g2o --estimate garage-out/solution.g2o", eval_flags, eval},
    {"sweep", "Run a grid of experiments, and compare the methods on each network",
     "covey sweep examples/radios.toml --out radios", sweep_flags, sweep},
    {"deform", "Bend a robot's mesh to its corrected trajectory",
     "covey deform map.ply --before odometry.tum --after covey-out/robot0.tum --out bent.ply",
     deform_flags, deform},
});

}  // namespace

Exit run(int argc, const char* const* argv) {
  constexpr std::size_t kHelpColumn = 28;
  CLI::App app("Covey: distributed pose graph optimisation, with a proof of the answer.", "covey");
  app.set_version_flag("--version", "covey " COVEY_VERSION);
  app.get_formatter()->column_width(kHelpColumn);
  app.require_subcommand(0, 1);
  app.footer("Example:\n  covey solve\n\nEach command has its own --help.");

  Request request;
  for (const Command& command : kCommands) {
    CLI::App& parser = *app.add_subcommand(command.name, command.job);
    parser.footer(fmt::format("Example:\n  {}", command.example));
    const Flags flags(parser, request);
    command.declare(flags);
    flags.toggle("--quiet", "Print nothing but warnings and errors", request.quiet);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    app.exit(help_or_version);
    return Exit::kSuccess;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  if (request.quiet) set_log_level(LogLevel::kWarning);
  for (const Command& command : kCommands) {
    if (!app.got_subcommand(command.name)) continue;
    complete_request(command, request);
    return command.run(request);
  }
  throw InputError(fmt::format("a command is required\n\n{}", app.help()));
}

}  // namespace covey::cli
