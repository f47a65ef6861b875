#pragma once

#include <map>
#include <optional>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// Where a robot's poses are, by its odometry and in the team's frame. Those that the team has yet
/// to solve hang on earlier ones by their odometry.
class Track {
 public:
  bool has(Key key) const { return places_.contains(key); }
  bool has_point(Key key) const { return has(key) && places_.at(key).is_point; }

  bool would_be_first(Key key) const { return places_.empty() || key < places_.begin()->first; }

  /// Whether both are known, and hang on the same root.
  bool are_chained(Key a, Key b) const {
    return has(a) && has(b) && places_.at(a).root == places_.at(b).root;
  }

  /// The pose that odometry reached last, the highest key that it has reached, and the highest key
  /// of any pose.
  std::optional<Key> newest() const { return newest_; }
  std::optional<Key> furthest() const { return furthest_; }
  std::optional<Key> horizon() const { return horizon_; }

  /// Those that hang on no other, where the odometry has them.
  const Trajectory& roots() const { return roots_; }

  /// A place that nothing leads to. Without a guess in the odometry's frame, it is at the newest,
  /// or if it comes before all others, at the origin.
  void begin(Key key, const Pose* guess, bool is_point = false);

  /// A place that is reached from a known one. If it is known too, only its odometry changes, and
  /// with it that of its chain, if that was another.
  void extend(Key from, Key to, const Pose& relative, bool is_point = false);

  /// Takes the team's estimate of the places that it has.
  void adopt(const Trajectory& solved);

  /// In the team's frame, points included.
  Trajectory estimate() const;

  /// At the newest pose.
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
  /// To the places that have not been solved, in order.
  std::vector<Step> unsolved_;
  std::optional<Key> newest_;
  std::optional<Key> furthest_;
  std::optional<Key> horizon_;
};

}  // namespace covey
