#include "cli/commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "cli/steps.h"
#include "common/base/errors.h"
#include "common/graph/subgraph.h"
#include "common/report/member_files.h"
#include "common/report/output.h"
#include "common/report/summary.h"
#include "common/scene/shares.h"
#include "deploy/dataset.h"
#include "deploy/evaluate.h"
#include "deploy/in_process.h"
#include "deploy/launcher.h"
#include "deploy/mission_files.h"
#include "deploy/quoting.h"
#include "deploy/scene_dataset.h"
#include "deploy/signals.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kMostGeneratedLandmarks = 10'000'000;

Exit exit_code(Status status) {
  if (status == Status::kFailed) return Exit::kFailure;
  return status >= Status::kPartial ? Exit::kStopped : Exit::kSuccess;
}

/// Adds the files that were read to a report's settings.
void note_files(const Request& request, std::vector<NamedSetting>& settings) {
  if (!request.reference.empty()) settings.push_back({"reference", request.reference.string()});
  if (!request.estimate.empty()) settings.push_back({"estimate", request.estimate.string()});
  std::string inputs;
  for (const fs::path& input : request.inputs) {
    if (!inputs.empty()) inputs += ' ';
    inputs += request.inputs.size() == 1 ? input.string() : shell_word(input.string());
  }
  if (!inputs.empty()) settings.push_back({"input", inputs});
}

/// Signals are caught from the start, so that even an early Ctrl-C gets an estimate. But reading a
/// pipe may never end, so until that is done a signal ends the process as usual.
void catch_signals_unless_piped(const Request& request) {
  const auto is_pipe = [](const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored);
  };
  if (std::ranges::none_of(request.inputs, is_pipe) && !is_pipe(request.reference)) {
    SignalQueue::instance();
  }
}

Mission make_mission(const Request& request) {
  if (!request.scales_noise) {
    if (request.inputs.empty() && !request.factor && request.reference.empty())
      return generate_mission(request.mission);
    throw InputError("an input, --factor and --reference are for covey generate scaled");
  }
  if (request.inputs.empty() || !request.factor) {
    throw InputError("covey generate scaled needs an input and --factor");
  }
  Dataset dataset = load(request);
  if (dataset.reference.empty()) dataset.reference = solve_in_process(dataset.graph, 1).solution;
  return scale_noise(std::move(dataset.graph), std::move(dataset.reference), *request.factor);
}

Exit publish(const Request& request, const ResultWriter& writer, const Result& result,
             const fs::path& folder) {
  writer.write(result, folder);
  say(request, format_summary(result.report, folder));
  return exit_code(result.report.outcome.status);
}

Exit publish(const Request& request, const SceneResult& result, const fs::path& folder) {
  write_result(result, folder);
  say(request, format_summary(result.report, folder));
  return exit_code(result.report.outcome.status);
}

/// A team of local processes, which start up while the input is read.
struct LocalRun {
  explicit LocalRun(const Request& asked) : request(asked), launcher(!asked.quiet) {
    catch_signals_unless_piped(request);
    folder = output_folder(request);
    launcher.expect(request.agents, request.settings.topology);
  }

  template <class Input>
  void assign(const Input& input, const TeamPlan& plan) {
    launcher.assign(format_shares(input, plan), plan);
  }

  /// Adds what only this process knows.
  void complete(Report& report) const {
    note_files(request, report.settings);
    report.seconds = net::Seconds(std::chrono::steady_clock::now() - start).count();
  }

  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  const Request& request;
  Launcher launcher;
  fs::path folder;
};

SceneOptions scene_options(const Request& request, std::uint64_t seed) {
  SceneOptions options = request.scene;
  options.seed = seed;
  if (std::int64_t{options.frames} * options.landmarks_per_frame > kMostGeneratedLandmarks) {
    throw InputError(
        fmt::format("--frames times --landmarks must be at most {}", kMostGeneratedLandmarks));
  }
  return options;
}

SceneDataset load_scene_dataset(const Request& request) {
  if (request.describes_scene && !request.inputs.empty()) {
    throw InputError("--scene, --frames and --landmarks are for a generated scene, not an input");
  }
  SceneDataset dataset =
      request.inputs.empty()
          ? generated_dataset(scene_options(request, request.settings.solve.seed))
          : SceneDataset{load_scene(request.inputs.front())};
  dataset.read_reference(request.reference);
  return dataset;
}

/// Nothing if that is all of it. Members may be missing, and a replay may have been stopped.
std::optional<PoseGraph> estimated_part(const PoseGraph& graph, const TeamPlan& plan,
                                        const std::vector<MemberOutput>& members) {
  if (members.front().record.missing.empty() && !plan.settings.replay) return std::nullopt;
  std::set<Key> keys;
  for (const MemberOutput& member : members) {
    for (const Vertex& vertex : member.trajectory) keys.insert(vertex.key);
  }
  return subgraph(graph, [&](Key key) { return keys.contains(key); });
}

/// The shares of these members alone.
Scene part_of(const Scene& scene, const std::vector<MemberOutput>& members) {
  const TeamIdentity& team = members.front().record.team;
  std::vector<Scene> shares = make_shares(scene, static_cast<int>(team.agents.size()));
  std::vector<Scene> kept;
  for (const MemberOutput& member : members) {
    if (team.is_agent(member.record.rank)) kept.push_back(std::move(shares[member.record.rank]));
  }
  return join_shares(kept);
}

SceneResult merge_scene(SceneDataset dataset, const std::vector<MemberOutput>& members,
                        const Settings& settings) {
  SceneResult result = covey::merge(std::move(dataset.scene), members, settings.larpg.huber);
  result.report.error = dataset.error_of(result.solution);
  return result;
}

Exit write_generated_scene(const Request& request) {
  const auto shape = [](const MissionOptions& mission) {
    return std::tuple(mission.dimension, mission.robots, mission.poses_per_robot,
                      mission.loop_probability, mission.rotation_noise_degrees,
                      mission.translation_noise, mission.outlier_fraction);
  };
  if (shape(request.mission) != shape({}) || !request.inputs.empty() || request.factor) {
    throw InputError("a generated scene takes only --frames, --landmarks and --seed");
  }
  const SceneDataset dataset = generated_dataset(scene_options(request, request.mission.seed));
  const MissionFiles files = write_mission(dataset, request.out.value_or(""));
  const Scene& scene = dataset.scene;
  say(request, fmt::format("scene         {}: {} frames, {} landmarks and {} observations\n"
                           "ground truth  {}\n",
                           files.graph.string(), scene.frames.size(), scene.landmarks.size(),
                           scene.observations.size(), files.ground_truth.string()));
  return Exit::kSuccess;
}

}  // namespace

Exit solve(const Request& request) {
  LocalRun run(request);
  const Dataset dataset = load(request);
  const PoseGraph& graph = dataset.graph;
  const TeamPlan plan = dataset.plan(request.agents, request.settings);
  run.assign(graph, plan);
  auto writer = std::async(std::launch::async, [&] { return ResultWriter(graph); });

  const std::vector<MemberOutput> members = run.launcher.collect();
  const std::optional<PoseGraph> part = estimated_part(graph, plan, members);
  Result result =
      covey::merge(part ? *part : graph, members, resolved(request.settings.solve).model);
  result.report.error = dataset.error_of(result.solution, result.model);
  run.complete(result.report);
  return publish(request, part ? ResultWriter(*part) : writer.get(), result, run.folder);
}

Exit bundle(const Request& request) {
  LocalRun run(request);
  SceneDataset dataset = load_scene_dataset(request);
  run.assign(dataset.scene, plan_team(dataset.scene, request.agents, request.settings));

  const std::vector<MemberOutput> members = run.launcher.collect();
  if (!members.front().record.missing.empty()) dataset.scene = part_of(dataset.scene, members);
  SceneResult result = merge_scene(std::move(dataset), members, request.settings);
  if (request.inputs.empty()) {
    const SceneOptions& options = request.scene;
    result.report.settings.push_back({"scene", std::string(kind_name(options.kind))});
    result.report.settings.push_back({"frames", options.frames});
    result.report.settings.push_back({"landmarks", options.landmarks_per_frame});
  }
  run.complete(result.report);
  return publish(request, result, run.folder);
}

Exit member(const Request& request) {
  MemberOptions options = request.member;
  options.show_progress = !request.quiet;
  options.reading = request.settings.reading;
  if (request.follows) options.feed = Feed::kStream;
  if (options.control_line >= 0) return exit_code(run_launched_member(options));
  const fs::path folder = output_folder(request);
  const MemberRecord record = run_member(options, folder);
  // A follower's standard output is for its front end.
  if (!request.quiet)
    fmt::print(request.follows ? stderr : stdout, "{}", format_summary(record, folder));
  return exit_code(reported_outcome(record).status);
}

Exit merge(const Request& request) {
  const fs::path folder = output_folder(request);
  FinishedTeam team = read_members(request.inputs);
  const Settings settings = read_settings(team.members.front().record.team.settings);
  if (team.scene) {
    SceneDataset dataset{std::move(*team.scene)};
    dataset.read_reference(request.reference);
    return publish(request, merge_scene(std::move(dataset), team.members, settings), folder);
  }
  Dataset dataset{.graph = std::move(team.graph)};
  dataset.read_reference(request.reference);
  Result result = covey::merge(dataset.graph, team.members, resolved(settings.solve).model);
  result.report.error = dataset.error_of(result.solution, result.model);
  return publish(request, ResultWriter(dataset.graph), result, folder);
}

Exit generate(const Request& request) {
  if (request.generates_scene) return write_generated_scene(request);
  if (request.describes_scene)
    throw InputError("--frames and --landmarks are for cameras, scans and objects");
  const Mission mission = make_mission(request);
  const MissionFiles files = write_mission(mission, request.out.value_or(""));
  say(request,
      fmt::format(
          "graph         {}: {} poses and {} edges{}\n"
          "ground truth  {}\n",
          files.graph.string(), mission.ground_truth.size(), mission.graph.measurements.size(),
          request.scales_noise ? "" : fmt::format(", for --agents {}", request.mission.robots),
          files.ground_truth.string()));
  if (files.outliers) say(request, fmt::format("false edges   {}\n", files.outliers->string()));
  return Exit::kSuccess;
}

Exit eval(const Request& request) {
  if (request.out) check_output_folder(*request.out);
  const Dataset dataset = load(request);
  const Trajectory estimate = read_estimate(request.estimate, dataset.graph);
  const SolveOptions options = resolved(request.settings.solve);
  Judgement judgement = evaluate(dataset.graph, estimate, options.gap, options.model);
  judgement.error = dataset.error_of(estimate, options.model);
  if (request.judges_rotations) judgement.settings.push_back({"rotations", "on"});
  for (const Setting* setting : request.given) {
    if (setting->name != "gap")
      judgement.settings.push_back({setting->name, setting->print(request.settings)});
  }
  note_files(request, judgement.settings);
  if (request.out) write_judgement(judgement, *request.out);
  say(request, format_summary(judgement));
  return Exit::kSuccess;
}

}  // namespace covey::cli
