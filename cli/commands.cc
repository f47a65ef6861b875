#include "cli/commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <chrono>
#include <future>
#include <string>
#include <utility>

#include "common/base/errors.h"
#include "common/report/output.h"
#include "common/report/summary.h"
#include "deploy/dataset.h"
#include "deploy/evaluate.h"
#include "deploy/in_process.h"
#include "deploy/launcher.h"
#include "deploy/mission_files.h"
#include "deploy/signals.h"
#include "deploy/split.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

Exit exit_code(Status status) {
  if (status == Status::kFailed) return Exit::kFailure;
  return status == Status::kStopped ? Exit::kStopped : Exit::kSuccess;
}

fs::path output_folder(const Request& request) {
  fs::path folder = request.out.value_or(kDefaultFolder);
  check_output_folder(folder);
  return folder;
}

void say(const Request& request, const std::string& text) {
  if (!request.quiet) fmt::print("{}", text);
}

/// Quoted, if need be, to be pasted into a shell.
std::string shell_word(const std::string& text) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '-' || c == '_';
  };
  if (std::ranges::all_of(text, plain)) return text;
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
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

Dataset load(const Request& request) {
  return load_dataset(request.inputs, request.reference, read_options(request.settings));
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

}  // namespace

Exit solve(const Request& request) {
  const auto start = std::chrono::steady_clock::now();
  catch_signals_unless_piped(request);
  const fs::path folder = output_folder(request);
  Launcher launcher(!request.quiet);
  launcher.expect(request.agents, request.settings.topology);

  const Dataset dataset = load(request);
  const PoseGraph& graph = dataset.graph;
  launcher.assign(graph, dataset.plan(request.agents, request.settings));
  auto writer = std::async(std::launch::async, [&] { return ResultWriter(graph); });

  Result result = covey::merge(graph, launcher.collect(), resolved(request.settings.solve).model);
  result.report.error = dataset.error_of(result.solution, result.model);
  note_files(request, result.report.settings);
  result.report.seconds = net::Seconds(std::chrono::steady_clock::now() - start).count();
  return publish(request, writer.get(), result, folder);
}

Exit split(const Request& request) {
  const fs::path folder = output_folder(request);
  const Dataset dataset = load(request);
  const TeamPlan plan = dataset.plan(request.agents, request.settings);
  for (const fs::path& file : dataset.files) check_split_spares(file, plan, folder);
  write_split(dataset.graph, plan, folder);

  const std::string team = (folder / kTeamFileName).string();
  std::string advice = fmt::format(
      "Wrote {} and each robot's input. Start these in any order, then run covey merge {}\n", team,
      kDefaultFolder);
  if (plan.has_server()) advice += fmt::format("  covey server --team {}\n", shell_word(team));
  for (const AgentPlan& agent : plan.agents) {
    advice += fmt::format("  covey agent --team {} --name {}\n", shell_word(team), agent.name);
  }
  say(request, advice);
  return Exit::kSuccess;
}

Exit member(const Request& request) {
  MemberOptions options = request.member;
  options.show_progress = !request.quiet;
  options.reading = request.settings.reading;
  if (options.control_line >= 0) return exit_code(run_launched_member(options));
  const fs::path folder = output_folder(request);
  const MemberRecord record = run_member(options, folder);
  say(request, format_summary(record, folder));
  return exit_code(record.outcome.status);
}

Exit merge(const Request& request) {
  const fs::path folder = output_folder(request);
  FinishedTeam team = read_members(request.inputs);
  Dataset dataset{.graph = std::move(team.graph)};
  dataset.read_reference(request.reference);
  const Settings settings = read_settings(team.members.front().record.team.settings);
  Result result = covey::merge(dataset.graph, team.members, resolved(settings.solve).model);
  result.report.error = dataset.error_of(result.solution, result.model);
  return publish(request, ResultWriter(dataset.graph), result, folder);
}

Exit generate(const Request& request) {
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
  Judgement judgement = evaluate(dataset.graph, estimate, request.settings.solve.gap);
  judgement.error = dataset.error_of(estimate);
  note_files(request, judgement.settings);
  if (request.out) write_judgement(judgement, *request.out);
  say(request, format_summary(judgement));
  return Exit::kSuccess;
}

}  // namespace covey::cli
