#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "agent/previous_estimate.h"
#include "common/graph/share.h"
#include "common/net/membership/shared_config.h"
#include "common/report/merge.h"
#include "common/scene/scene.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Whether the agents are known to hold the same copies of the measurements that they share. All
/// agents of a team must have the same value.
enum class ShareState : std::uint8_t {
  kAgreed,  ///< The shares were cut from one graph.
  kAsRead,  ///< Each robot read its own file, so they reconcile their copies before they solve.
};

/// One member's job: its team, its place in that team, and its input. The plan's Problem fills in
/// and reads the input; the server has none.
struct Assignment {
  /// Makes the job of the agent with this name or, with no name, of the server. Throws InputError
  /// if the team has no such member.
  Assignment(TeamPlan team, const std::optional<std::string>& name)
      : plan(std::move(team)), member_id(name ? plan.agent_id(*name) : plan.server_id()) {}

  bool is_agent() const { return member_id < plan.agents.size(); }
  std::string name() const { return plan.roster().name(member_id); }
  bool can_be_live() const { return plan.problem().can_be_live(plan.settings); }

  TeamPlan plan;
  MemberId member_id = 0;
  /// The agent's share of a pose graph.
  Share share;
  ShareState share_state = ShareState::kAgreed;
  /// An earlier estimate of the share, to warm-start from, if there is one.
  std::optional<PreviousEstimate> previous;
  /// The agent's share of a scene. Its frames and landmarks hold the initial estimate.
  Scene scene;
};

/// What a member has after a solve.
struct MemberResult {
  /// The member's estimate and its record, which still lacks the process's id and memory.
  MemberOutput output;
  /// The agent's share of a pose graph as it was solved: reconciled, and without missing robots.
  PoseGraph input;
  /// The outliers found by a robust update, from which the next update continues.
  Classification classification;
};

/// Returns the same member's job in a team of only `member_ids`, renumbered from 0. Measurements
/// that touch the other members' poses are left out, and without the server the topology is peer.
Assignment restricted_to(const Assignment& whole, const std::vector<MemberId>& member_ids);

/// Returns the shared configuration: the parts of the plan that all members must agree on, which
/// exclude addresses and each member's own settings. A checkpoint's digest covers these names and
/// values, so they must not change.
net::SharedConfig::List shared_config_of(const TeamPlan& plan);

}  // namespace covey
