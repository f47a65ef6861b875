#pragma once

#include <optional>
#include <string>
#include <utility>

#include "common/net/terms.h"
#include "deploy/roles.h"
#include "deploy/team_plan.h"

namespace covey {

/// All that a member needs to begin.
struct Assignment {
  /// Without a name, it is the server's.
  Assignment(TeamPlan team, const std::optional<std::string>& name)
      : plan(std::move(team)), rank(name ? plan.agent_rank(*name) : plan.server_rank()) {}

  bool is_agent() const { return rank < plan.agents.size(); }
  std::string name() const { return plan.roster().name(rank); }

  TeamPlan plan;
  Rank rank = 0;
  /// Empty for the server.
  Share share;
  /// Whether the share is known to agree with the other agents'.
  ShareState share_state = ShareState::kAgreed;
  /// In bundle adjustment, in place of the share.
  Scene scene;
};

/// Whether such a team can take measurements as they come.
inline bool can_be_live(const TeamPlan& plan) {
  return !plan.adjusts_a_scene() && !is_for_rotations(plan.settings.solve.method);
}

/// The same member's part in a team of these ranks alone, numbered from 0. Measurements that touch
/// the others' poses are left out, and without the server the topology is peer.
Assignment among(const Assignment& whole, const std::vector<Rank>& ranks);

/// All of the plan that members must agree on. Addresses may differ from one machine to the next.
net::Terms::List terms_of(const TeamPlan& plan);

}  // namespace covey
