#include "cli/commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <memory>
#include <string>
#include <utility>

#include "cli/steps.h"
#include "common/base/log.h"
#include "common/os/quoting.h"
#include "common/os/signals.h"
#include "common/report/member_files.h"
#include "common/report/output.h"
#include "common/report/summary.h"
#include "runtime/eval/evaluate.h"
#include "runtime/input/graph_dataset.h"
#include "runtime/launch/launched_member.h"
#include "runtime/launch/launcher.h"
#include "runtime/member/member_input.h"
#include "runtime/member/standalone_member.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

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

/// Signals are caught from the outset, so that even an early Ctrl-C gets an estimate. But reading a
/// pipe may never end, so until that is done a signal ends the process in the default way.
void catch_signals_unless_piped(const Request& request) {
  const auto is_pipe = [](const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored);
  };
  if (std::ranges::none_of(request.inputs, is_pipe) && !is_pipe(request.reference)) {
    SignalQueue::instance();
  }
}

Exit publish(const Request& request, Dataset& dataset, const Report& report,
             const fs::path& folder) {
  dataset.write(folder);
  say(request, format_summary(report, folder));
  return exit_code(report.outcome.status);
}

}  // namespace

Exit solve(const Request& request) {
  const auto start = std::chrono::steady_clock::now();
  Launcher launcher(!request.quiet);
  catch_signals_unless_piped(request);
  const fs::path folder = output_folder(request);
  launcher.start_early(request.agents, request.settings.topology);

  const std::unique_ptr<Dataset> dataset = load(request);
  const TeamPlan plan = dataset->plan(request.agents, request.settings);
  warn_if_loss_is_hidden(plan);
  launcher.assign(dataset->format_shares(plan), plan);
  dataset->prepare_output();

  const std::vector<MemberOutput> members = launcher.collect();
  dataset->restrict_to(plan, members);
  Report& report = dataset->merge(members, request.settings);
  note_files(request, report.settings);
  report.seconds = net::Seconds(std::chrono::steady_clock::now() - start).count();
  return publish(request, *dataset, report, folder);
}

Exit member(const Request& request) {
  MemberOptions options = request.member;
  options.show_progress = !request.quiet;
  options.reading = request.settings.reading;
  if (request.follows) options.feed = Feed::kStream;
  if (options.control_line >= 0) return exit_code(run_launched_member(options));

  const fs::path folder = output_folder(request);
  allow_many_descriptors();
  Assignment job = read_assignment(options);
  const auto warn = [name = job.name()](const std::string& text) {
    log_warning("{}: {}", name, text);
  };
  const auto exit_now = [] { std::_Exit(static_cast<int>(Exit::kLeft)); };
  const MemberRecord record =
      StandaloneMember(std::move(job), options, folder, {.on_notice = warn, .on_left = exit_now})
          .run();
  // With --follow, standard output is for the front end.
  if (!request.quiet)
    fmt::print(request.follows ? stderr : stdout, "{}", format_summary(record, folder));
  return exit_code(reported_outcome(record).status);
}

Exit merge(const Request& request) {
  const fs::path folder = output_folder(request);
  StoredTeam team = read_records(request.inputs, own_setting_names());
  const Settings settings = read_settings(team.members.front().record.team.settings);
  const std::unique_ptr<Dataset> dataset = problem_of(settings.problem).load_stored(team);
  dataset->read_reference(request.reference);
  return publish(request, *dataset, dataset->merge(team.members, settings), folder);
}

Exit eval(const Request& request) {
  if (request.out) check_output_folder(*request.out);
  const GraphDataset dataset = load_graph(request);
  const Trajectory estimate = read_estimate(request.estimate, dataset.graph);
  const SolveOptions options = resolved(request.settings.solve);
  Evaluation evaluation = evaluate(dataset.graph, estimate, options.gap, options.model);
  evaluation.error = dataset.error_of(estimate, options.model);
  if (request.evaluates_rotations) evaluation.settings.push_back({"rotations", "on"});
  for (const Setting* setting : request.given) {
    if (setting->name != "gap")
      evaluation.settings.push_back({setting->name, setting->print(request.settings)});
  }
  note_files(request, evaluation.settings);
  if (request.out) write_evaluation(evaluation, *request.out);
  say(request, format_summary(evaluation));
  return Exit::kSuccess;
}

}  // namespace covey::cli
