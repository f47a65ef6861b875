#pragma once

// What a robot's front end has told it so far. Odometry brings a pose into being, and needs no
// solving. Any other measurement waits until the robot has the poses that it names, or the input
// ends.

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

/// Thread-safe. No call waits for more than a copy of the graph, or a write to the journal.
class MeasurementStore {
 public:
  struct Summary {
    /// 0 until there is an entry.
    int dimension = 0;
    std::optional<Key> horizon;
    bool is_closed = false;
    /// Rises with each private entry that could move the estimate.
    std::size_t revision = 0;
    std::size_t waiting = 0;
  };

  struct Snapshot {
    /// The private measurements.
    PoseGraph graph;
    Trajectory estimate;
    std::size_t revision = 0;
    /// How many poses have been put down by guess.
    std::size_t roots = 0;
  };

  MeasurementStore(MemberId robot, Ownership ownership)
      : robot_(robot), ownership_(std::move(ownership)) {}

  /// Takes in what the journal has, and writes all later entries there. It must outlive the object.
  /// Returns the number of measurements that it had.
  std::size_t keep_in(Journal& journal);

  /// Takes the vertices, the measurements and the FIX lines in turn. Throws InputError at one that
  /// is not this robot's or does not fit the rest, and what the journal throws.
  void add(const PoseGraph& entries, Role role = Role::kUnsaid);

  /// The front end may say again what it has said. With a journal, that then counts once.
  void expect_repeats();

  /// The input has ended.
  void close();

  /// Also appends to `shared` the measurements with other robots that have become usable since the
  /// last call.
  Summary summary(std::vector<Measurement>* shared = nullptr);

  /// `named` are the team's measurements of this robot. Any pose that it lacks is put down.
  Snapshot snapshot(const std::vector<Measurement>& named);

  void adopt(const Trajectory& solved);

  /// In the team's frame, up to where odometry has led, and without points.
  Trajectory trajectory() const;
  Pose team_from_odometry() const;

 private:
  struct Entry {
    Measurement edge;
    Role role = Role::kUnsaid;
  };

  bool is_own(Key key) const { return ownership_.owner(key) == robot_; }
  bool accept(const PoseGraph& entry, Role role = Role::kUnsaid);
  void check_mission(const PoseGraph& step) const;
  void check(const Measurement& edge) const;
  bool is_odometry(const Entry& entry) const;
  void admit(const Entry& first);
  std::optional<Key> place(const Entry& entry);
  void drive(const Entry& step);
  void begin(Key key);

  MemberId robot_;
  Ownership ownership_;
  mutable std::mutex mutex_;
  Journal* journal_ = nullptr;
  /// How far an earlier life had driven.
  std::optional<Key> recovered_to_;
  int dimension_ = 0;
  bool is_closed_ = false;
  std::size_t revision_ = 0;

  Track track_;
  std::map<Key, Pose> vertices_;
  std::set<Key> fixed_;
  /// For each key that has been named, whether it is a point.
  std::map<Key, bool> is_point_;
  std::vector<Measurement> private_;
  std::vector<Measurement> shared_;
  /// By a pose that each lacks.
  std::multimap<Key, Entry> waiting_;
};

}  // namespace covey
