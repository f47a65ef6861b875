#pragma once

#include <vector>

#include "agent/robot.h"
#include "common/linalg/dense.h"

namespace covey {

/// The connected components of the team's graph, as far as one robot needs them. Those that span
/// robots come first, numbered alike in all; the robot's private ones follow.
class TeamComponents {
 public:
  /// One sum, and two floods if there is more than one that spans robots. The robot must outlive
  /// the object.
  explicit TeamComponents(const Robot& robot);

  Index count() const { return count_; }
  int of(int pose) const { return of_frame_[robot_.pieces.frame_of(pose)]; }

  /// `terms` has a column for each component. Replaces each by its total over the team.
  void add_up(Matrix& terms) const;

 private:
  const Robot& robot_;
  int shared_ = 0;
  int count_ = 0;
  /// By Pieces::frame_of().
  std::vector<int> of_frame_;
};

}  // namespace covey
