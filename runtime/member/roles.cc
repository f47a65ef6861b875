#include "runtime/member/roles.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <utility>

#include "common/base/limits.h"
#include "common/team/team.h"

namespace covey {
namespace {

using Clock = StopSource::Clock;

/// Runs `role` with a Team of its own, and fills in the record's identity, hops, time and failure.
void run_recorded(const Assignment& job, net::Transport& transport, StopSource& stop,
                  MemberRecord& record, const std::function<void(Team&)>& role) {
  const Clock::time_point start = Clock::now();
  apply_time_limit(job.plan, stop);
  const Roster roster = job.plan.roster();
  Team team(roster, job.member_id, transport, stop);
  record = {.team = job.plan.identity(), .member_id = job.member_id};
  try {
    role(team);
  } catch (const std::exception& error) {
    record.outcome = outcome_of(error);
  }
  if (record.outcome.status == Status::kFailed) {
    stop.request(fmt::format("{} failed: {}", record.name(), record.outcome.reason));
  }
  record.hops = team.hops();
  record.seconds = net::Seconds(Clock::now() - start).count();
}

/// Adds the record of the hub to that of the agent that hosted it.
void add_hub_record(const MemberRecord& hub, MemberRecord& agent) {
  agent.hops = std::max(agent.hops, hub.hops);
  const bool only_repeats_the_agent =
      hub.outcome.fault == Fault::kPeerFailed && agent.outcome.status == Status::kFailed;
  if (hub.outcome.status == Status::kFailed && !only_repeats_the_agent) agent.outcome = hub.outcome;
}

}  // namespace

void in_two_threads(const std::function<void()>& first, const std::function<void()>& second) {
  std::future<void> other = std::async(std::launch::async, second);
  first();
  other.get();
}

void apply_time_limit(const TeamPlan& plan, StopSource& stop) {
  const std::optional<net::Seconds> limit = plan.settings.time_limit;
  if (!limit) return;
  stop.request_at(Clock::now() + std::chrono::duration_cast<Clock::duration>(*limit),
                  time_limit_reason(limit->count()));
}

MemberResult run_roles(Assignment job, net::Transport& transport, StopSource& stop,
                       const SolveCallbacks& callbacks, const SideBySide& side_by_side) {
  transport.set_phase(phase::kStart);
  if (job.plan.agents.empty())
    return {{.record = {.outcome = {Status::kConverged, "There was nothing to solve."}}}};

  const Problem& problem = job.plan.problem();
  MemberResult result;
  MemberOutput hub;
  const auto run_agent = [&] {
    run_recorded(job, transport, stop, result.output.record, [&](Team& team) {
      Recorder recorder(result.output.record, transport, [&] { return team.hops(); }, callbacks);
      problem.solve(team, job, recorder, result);
      recorder.finish();
    });
  };
  const auto run_hub = [&] {
    run_recorded(job, transport, stop, hub.record,
                 [&](Team& team) { problem.serve(team, job.plan.settings, hub); });
  };

  if (!job.is_agent()) {
    run_hub();
    result.output = std::move(hub);
  } else if (job.member_id == job.plan.hub()) {
    side_by_side(run_agent, run_hub);
    add_hub_record(hub.record, result.output.record);
  } else {
    run_agent();
  }
  result.input = std::move(job.share.graph);
  return result;
}

}  // namespace covey
