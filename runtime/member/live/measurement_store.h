#pragma once

// The input side of a live robot. Odometry creates a pose, and needs no solve. Any other
// measurement waits until the robot has its own poses that it touches, or until the input ends.

#include <cstddef>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "common/graph/share.h"
#include "runtime/member/live/role.h"
#include "runtime/member/live/track.h"

namespace covey {

class Journal;

/// Holds the measurements that a live robot's front end has supplied so far, and the robot's
/// current estimate. It is thread-safe, and no call blocks for longer than a copy of the graph or a
/// write to the journal.
class MeasurementStore {
 public:
  /// The store's state in brief, which is cheap enough to poll.
  struct Summary {
    /// 2 or 3, or 0 until the first entry.
    int dimension = 0;
    /// The highest key among this robot's poses, if it has any.
    std::optional<Key> horizon;
    bool is_closed = false;
    /// A counter that rises with each private entry that could change the estimate.
    std::size_t revision = 0;
    /// How many measurements are waiting for one of this robot's poses.
    std::size_t waiting = 0;
  };

  /// A copy of the store's graph and estimate, for one update to solve.
  struct Snapshot {
    /// This robot's vertices and private measurements.
    PoseGraph graph;
    Trajectory estimate;
    std::size_t revision = 0;
    /// How many poses were placed by a guess, because no odometry leads to them.
    std::size_t roots = 0;
  };

  MeasurementStore(MemberId robot, Ownership ownership)
      : robot_(robot), ownership_(std::move(ownership)) {}

  /// Loads the entries in `journal`, and appends all later entries to it. Returns the number of
  /// measurements loaded. The journal must outlive the store.
  std::size_t attach_journal(Journal& journal);

  /// Adds the vertices, then the measurements, then the fixed keys. Throws InputError at a
  /// measurement that touches none of this robot's poses or contradicts earlier entries, and
  /// std::system_error if the journal cannot be written.
  void add(const PoseGraph& entries, MeasurementRole role = MeasurementRole::kUnlabelled);

  /// Prepares for the front end to send its entries again. With a journal, the repeats are ignored.
  void expect_repeats();

  /// Marks the end of the input. Poses that measurements still wait for are placed by a guess.
  void close();

  /// Returns the store's summary. If `shared` is given, moves to its end the inter-robot
  /// measurements that have become usable since they were last taken.
  Summary summary(std::vector<Measurement>* shared = nullptr);

  /// Returns the graph and estimate for an update. `named` lists the update's inter-robot
  /// measurements; any pose of this robot that they touch, and that it lacks, is placed by a guess.
  Snapshot snapshot(const std::vector<Measurement>& named);

  /// Takes the poses of `solved`, in the team's frame, as the new estimate.
  void adopt(const Trajectory& solved);

  /// Returns this robot's poses in the team's frame, as far as its odometry has reached. Landmarks
  /// are left out.
  Trajectory trajectory() const;
  /// Returns the transform from the odometry frame to the team's frame, at the newest pose.
  Pose team_from_odometry() const;

 private:
  struct Entry {
    Measurement edge;
    MeasurementRole role = MeasurementRole::kUnlabelled;
  };

  bool is_own(Key key) const { return ownership_.owner(key) == robot_; }
  bool accept(const PoseGraph& entry, MeasurementRole role = MeasurementRole::kUnlabelled);
  void check_mission(const PoseGraph& step) const;
  void check(const Measurement& edge) const;
  bool is_odometry(const Entry& entry) const;
  void admit(const Entry& first);
  std::optional<Key> place(const Entry& entry);
  void apply_odometry(const Entry& step);
  void begin(Key key);

  MemberId robot_;
  Ownership ownership_;
  mutable std::mutex mutex_;
  Journal* journal_ = nullptr;
  /// The highest key that the odometry recovered from the journal had reached.
  std::optional<Key> recovered_to_;
  int dimension_ = 0;
  bool is_closed_ = false;
  std::size_t revision_ = 0;

  Track track_;
  std::map<Key, Pose> vertices_;
  std::set<Key> fixed_;
  /// For each key seen so far, whether it is a landmark rather than a pose.
  std::map<Key, bool> is_point_;
  std::vector<Measurement> private_;
  std::vector<Measurement> shared_;
  /// The measurements that cannot be used yet, each under the key of a pose that it waits for.
  std::multimap<Key, Entry> waiting_;
};

}  // namespace covey
