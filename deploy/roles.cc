#include "deploy/roles.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <utility>

#include "agent/larpg/larpg.h"
#include "agent/reconcile/reconcile.h"
#include "agent/solve.h"
#include "common/base/limits.h"
#include "common/team/team.h"
#include "deploy/assignment.h"
#include "server/hub.h"
#include "server/larpg/hub.h"

namespace covey {
namespace {

using Clock = StopSource::Clock;

/// What the two roles share: the record's heading, the clock, and the handling of failure.
template <class Part>
MemberOutput play(const TeamPlan& plan, Rank rank, net::Transport& transport, StopSource& stop,
                  Part part) {
  const Clock::time_point start = Clock::now();
  keep_to_time_limit(plan, stop);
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

/// What a robot does with its team. It fills in the outcome and the estimate.
using Work = std::function<void(Team&, Observer&, MemberOutput&)>;

MemberOutput play_robot(const TeamPlan& plan, Rank rank, const Work& work,
                        net::Transport& transport, StopSource& stop, const Hooks& hooks) {
  return play(plan, rank, transport, stop, [&](Team& team, MemberOutput& output) {
    Recorder recorder(output.record, transport, [&] { return team.hops(); }, hooks.audience);
    work(team, recorder, output);
    recorder.finish();
  });
}

MemberOutput play_robot_and_hub(const TeamPlan& plan, Rank rank, const Work& work,
                                net::Transport& transport, StopSource& stop, const Hooks& hooks) {
  if (rank != plan.hub()) return play_robot(plan, rank, work, transport, stop, hooks);
  MemberOutput output;
  MemberRecord hub;
  hooks.side_by_side([&] { output = play_robot(plan, rank, work, transport, stop, hooks); },
                     [&] { hub = play_hub(plan, transport, stop).record; });
  output.record.hops = std::max(output.record.hops, hub.hops);
  Outcome& outcome = output.record.outcome;
  const bool is_only_an_echo =
      hub.outcome.fault == Fault::kPeerFailed && outcome.status == Status::kFailed;
  if (hub.outcome.status == Status::kFailed && !is_only_an_echo) outcome = hub.outcome;
  return output;
}

void solve_share(const TeamPlan& plan, const Share& share, const Hooks& hooks, Team& team,
                 Observer& observer, MemberOutput& output) {
  AgentResult result =
      solve(team, share, resolved(plan.settings.solve), observer, hooks.resumption);
  output.record.outcome = std::move(result.outcome);
  output.record.poses = result.trajectory.size();
  output.record.public_poses = result.public_poses;
  output.record.solved_poses = result.solved_poses;
  output.trajectory = std::move(result.trajectory);
  if (hooks.on_verdicts) hooks.on_verdicts(result.rejected, result.was_reviewed);
}

}  // namespace

void in_two_threads(const std::function<void()>& first, const std::function<void()>& second) {
  std::future<void> other = std::async(std::launch::async, second);
  first();
  other.get();
}

void keep_to_time_limit(const TeamPlan& plan, StopSource& stop) {
  const std::optional<net::Seconds> limit = plan.settings.time_limit;
  if (!limit) return;
  stop.request_at(Clock::now() + std::chrono::duration_cast<Clock::duration>(*limit),
                  time_limit_reason(limit->count()));
}

MemberOutput play_hub(const TeamPlan& plan, net::Transport& transport, StopSource& stop) {
  return play(plan, plan.roster().hub(), transport, stop, [&](Team& team, MemberOutput& output) {
    if (plan.adjusts_a_scene()) {
      SharedMap map = serve_larpg(team, larpg_options(plan.settings));
      output.record.outcome = std::move(map.outcome);
      output.scene.landmarks = std::move(map.landmarks);
      return;
    }
    // Those methods call on the hub only at their start and end.
    team.set_on_call(is_peer_to_peer(plan.settings.solve.method));
    output.record.outcome = serve(team);
  });
}

MemberOutput play_agent(const TeamPlan& plan, const Share& share, net::Transport& transport,
                        StopSource& stop, const Hooks& hooks) {
  const auto work = [&](Team& team, Observer& observer, MemberOutput& output) {
    solve_share(plan, share, hooks, team, observer, output);
  };
  return play_robot_and_hub(plan, share.robot, work, transport, stop, hooks);
}

MemberOutput play_agent(const TeamPlan& plan, Share& share, ShareState state,
                        net::Transport& transport, StopSource& stop, const Hooks& hooks) {
  const auto work = [&](Team& team, Observer& observer, MemberOutput& output) {
    if (state == ShareState::kAsRead) {
      Radio radio(team, observer, plan.hub().has_value());
      reconcile(radio, read_options(plan.settings).use, share);
    }
    solve_share(plan, share, hooks, team, observer, output);
  };
  return play_robot_and_hub(plan, share.robot, work, transport, stop, hooks);
}

MemberOutput play_agent(const TeamPlan& plan, Rank rank, const Scene& share,
                        net::Transport& transport, StopSource& stop, const Hooks& hooks) {
  const auto work = [&](Team& team, Observer& observer, MemberOutput& output) {
    Adjustment result = adjust(team, share, larpg_options(plan.settings), observer);
    output.record.outcome = std::move(result.outcome);
    output.record.poses = share.frames.size();
    output.scene = unknowns_of(share, result.estimate);
    observer.offer(output.scene);
  };
  return play_robot_and_hub(plan, rank, work, transport, stop, hooks);
}

MemberOutput play_part(Assignment& part, net::Transport& transport, const StopSource& stop,
                       const Hooks& hooks) {
  StopSource own_stop(&stop);
  transport.set_phase(phase::kStart);
  if (part.plan.agents.empty())
    return {.record = {.outcome = {Status::kConverged, "There was nothing to solve."}}};
  if (!part.is_agent()) return play_hub(part.plan, transport, own_stop);
  if (part.plan.adjusts_a_scene())
    return play_agent(part.plan, part.rank, part.scene, transport, own_stop, hooks);
  return play_agent(part.plan, part.share, part.share_state, transport, own_stop, hooks);
}

}  // namespace covey
