#pragma once

// The solver's decisions in a live team, which solves again whenever measurements arrive: how
// precisely to solve, and when the last estimate can no longer simply be continued.

#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "agent/options.h"
#include "agent/previous_estimate.h"
#include "common/graph/share.h"

namespace covey {

/// Returns the options for one update. A `rough` update has a loose tolerance and no certificate,
/// so that new measurements reach the estimate in few hops.
SolveOptions update_options(SolveOptions options, bool rough);

/// One robot's graph as it stands at an update.
struct UpdateInput {
  /// The robot's poses, as last solved or else by odometry.
  const Trajectory& estimate;
  std::span<const Measurement> private_edges;
  std::span<const Measurement> shared_edges;
  /// How many poses were placed by a guess, because no odometry leads to them.
  std::size_t guessed_poses = 0;
};

/// Follows one robot's updates, and decides for each whether it can be a warm start.
class UpdatePolicy {
 public:
  UpdatePolicy(MemberId robot, Ownership ownership, bool robust)
      : robot_(robot), ownership_(std::move(ownership)), robust_(robust) {}

  /// Returns what the next solve begins from. The estimate is not settled if the graph's
  /// connections have changed or, in a robust run, if the loop closures are due to be reclassified.
  PreviousEstimate begin_update(const UpdateInput& input, bool rough);

  /// Takes the outliers that the solve ended with.
  void note_outliers(const Classification& classification);

  /// Makes the next update unsettled: the last one did not finish, or the team has changed.
  void invalidate() { connections_.reset(); }

 private:
  /// What must stay the same for a robot's poses to stay in their frames.
  struct Connections {
    std::size_t guessed_poses = 0;
    /// Each piece of the private graph, named by one of its keys, with each robot that it touches.
    std::set<std::pair<Key, MemberId>> links;

    bool operator==(const Connections&) const = default;
  };

  Connections connections_of(const UpdateInput& input) const;
  bool is_reclassification_due(std::span<const Measurement> shared_edges) const;

  MemberId robot_;
  Ownership ownership_;
  bool robust_;
  /// The connections at the last update, if the team finished it.
  std::optional<Connections> connections_;
  Rejected rejected_;
  Rejected rejected_when_reclassified_;
};

}  // namespace covey
