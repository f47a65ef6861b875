#pragma once

#include <vector>

#include "agent/context.h"
#include "common/linalg/dense.h"

namespace covey {

/// The connected components of the team's graph, as far as one robot needs them. Those that span
/// robots come first, numbered alike in all; the robot's private ones follow.
class TeamComponents {
 public:
  /// Every agent constructs it together. That takes one team-wide sum, and two floods if several
  /// components span robots. `agent` must outlive the object.
  explicit TeamComponents(const AgentContext& agent);

  Index count() const { return count_; }
  /// Returns the component of a pose, own or ghost.
  int of(int pose) const { return of_frame_[agent_.pieces.frame_of(pose)]; }

  /// Replaces each column of `terms`, which has one for each component, by its total over the team.
  void add_up(Matrix& terms) const;

 private:
  const AgentContext& agent_;
  int shared_ = 0;
  int count_ = 0;
  /// The component of each piece, indexed by Pieces::frame_of().
  std::vector<int> of_frame_;
};

}  // namespace covey
