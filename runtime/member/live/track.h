#pragma once

#include <map>
#include <optional>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// One robot's poses and landmarks, each in both its odometry frame and the team's frame. A pose
/// that the team has not solved yet is extrapolated from an earlier one by odometry. Poses joined
/// by odometry form a chain, which begins at a root.
class Track {
 public:
  bool has(Key key) const { return places_.contains(key); }
  bool has_point(Key key) const { return has(key) && places_.at(key).is_point; }

  bool would_be_first(Key key) const { return places_.empty() || key < places_.begin()->first; }

  /// Returns whether both keys are known, and connected by odometry.
  bool are_chained(Key a, Key b) const {
    return has(a) && has(b) && places_.at(a).root == places_.at(b).root;
  }

  /// Returns the pose that odometry reached most recently.
  std::optional<Key> newest() const { return newest_; }
  /// Returns the highest key that odometry has reached.
  std::optional<Key> furthest() const { return furthest_; }
  /// Returns the highest key of any pose, whether or not odometry has reached it.
  std::optional<Key> horizon() const { return horizon_; }

  /// Returns the roots, the poses that no odometry led to, as first placed in the odometry frame.
  const Trajectory& roots() const { return roots_; }

  /// Adds a root at `guess`, in the odometry frame. If `guess` is null the root is put at the
  /// newest pose or, if its key is the lowest, at the origin.
  void begin(Key key, const Pose* guess, bool is_point = false);

  /// Adds `to`, at `relative` from the known pose `from`. If `to` is known too, only its pose in
  /// the odometry frame changes; if it was in another chain, that whole chain moves and is joined
  /// on.
  void extend(Key from, Key to, const Pose& relative, bool is_point = false);

  /// Takes the team-frame poses of `solved`, and extrapolates the unsolved poses from them.
  void adopt(const Trajectory& solved);

  /// Returns all poses and landmarks in the team's frame.
  Trajectory estimate() const;

  /// Returns the transform from the odometry frame to the team's frame, at the newest pose.
  Pose team_from_odometry() const;

 private:
  struct Place {
    Pose in_odometry;
    Pose in_team;
    bool is_point = false;
    Key root = 0;
  };

  struct Step {
    Key from = 0;
    Key to = 0;
    Pose relative;
  };

  void join(const Place& known, Key to, const Pose& relative);

  std::map<Key, Place> places_;
  Trajectory roots_;
  /// The odometry steps that lead to poses that have not been solved yet, in the order added.
  std::vector<Step> unsolved_;
  std::optional<Key> newest_;
  std::optional<Key> furthest_;
  std::optional<Key> horizon_;
};

}  // namespace covey
