#include "deploy/roles.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <utility>

#include "agent/reconcile/reconcile.h"
#include "agent/solve.h"
#include "common/report/recorder.h"
#include "common/team/team.h"
#include "server/hub.h"

namespace covey {
namespace {

using Clock = StopSource::Clock;

/// What the two roles share: the record's heading, the clock, and the handling of failure.
template <class Part>
MemberOutput play(const TeamPlan& plan, Rank rank, net::Transport& transport, StopSource& stop,
                  Part part) {
  const Clock::time_point start = Clock::now();
  if (const std::optional<net::Seconds> limit = plan.settings.time_limit) {
    stop.request_at(start + std::chrono::duration_cast<Clock::duration>(*limit),
                    fmt::format("The time limit of {} s was reached.", limit->count()));
  }
  const Roster roster = plan.roster();
  Team team(roster, rank, transport, stop);
  MemberOutput output{.record = {.team = plan.identity(), .rank = rank}};
  MemberRecord& record = output.record;
  try {
    part(team, output);
  } catch (const std::exception& error) {
    record.outcome = outcome_of(error);
  }
  if (record.outcome.status == Status::kFailed) {
    stop.request(fmt::format("{} failed: {}", record.name(), record.outcome.reason));
  }
  record.hops = team.hops();
  record.seconds = net::Seconds(Clock::now() - start).count();
  return output;
}

/// What an agent does with its team before it solves. May be empty.
using Prelude = std::function<void(Team&, Observer&)>;

MemberOutput play_robot(const TeamPlan& plan, const Share& share, const Prelude& prelude,
                        net::Transport& transport, StopSource& stop,
                        const ProgressHandler& on_progress) {
  return play(plan, share.robot, transport, stop, [&](Team& team, MemberOutput& output) {
    Recorder recorder(output.record, transport, [&] { return team.hops(); }, on_progress);
    if (prelude) prelude(team, recorder);
    AgentResult result = solve(team, share, resolved(plan.settings.solve), recorder);
    recorder.finish();
    output.record.outcome = std::move(result.outcome);
    output.record.poses = result.trajectory.size();
    output.record.public_poses = result.public_poses;
    output.trajectory = std::move(result.trajectory);
  });
}

MemberOutput play_robot_and_hub(const TeamPlan& plan, const Share& share, const Prelude& prelude,
                                net::Transport& transport, StopSource& stop,
                                const ProgressHandler& on_progress) {
  if (share.robot != plan.hub()) {
    return play_robot(plan, share, prelude, transport, stop, on_progress);
  }
  auto second_thread =
      std::async(std::launch::async, [&] { return play_hub(plan, transport, stop); });
  MemberOutput output = play_robot(plan, share, prelude, transport, stop, on_progress);
  const MemberRecord hub = second_thread.get().record;
  output.record.hops = std::max(output.record.hops, hub.hops);
  if (hub.outcome.status == Status::kFailed) output.record.outcome = hub.outcome;
  return output;
}

}  // namespace

MemberOutput play_hub(const TeamPlan& plan, net::Transport& transport, StopSource& stop) {
  return play(plan, plan.roster().hub(), transport, stop, [&](Team& team, MemberOutput& output) {
    // Those methods call on the hub only at their start and end.
    team.set_on_call(is_peer_to_peer(plan.settings.solve.method));
    output.record.outcome = serve(team);
  });
}

MemberOutput play_agent(const TeamPlan& plan, const Share& share, net::Transport& transport,
                        StopSource& stop, const ProgressHandler& on_progress) {
  return play_robot_and_hub(plan, share, {}, transport, stop, on_progress);
}

MemberOutput play_agent(const TeamPlan& plan, Share& share, ShareState state,
                        net::Transport& transport, StopSource& stop,
                        const ProgressHandler& on_progress) {
  const auto prelude = [&](Team& team, Observer& observer) {
    if (state == ShareState::kAgreed) return;
    Radio radio(team, observer, plan.hub().has_value());
    reconcile(radio, read_options(plan.settings).use, share);
  };
  return play_robot_and_hub(plan, share, prelude, transport, stop, on_progress);
}

}  // namespace covey
