#pragma once

// A member's whole run: its part in each epoch that the team calls, until one is sealed.

#include <functional>
#include <optional>
#include <vector>

#include "common/net/host.h"
#include "deploy/assignment.h"
#include "deploy/checkpoint.h"
#include "deploy/live/headway.h"

namespace covey {

class Logbook;

/// A member's result.
struct Finding {
  /// Its record covers all epochs so far, but lacks the process's id and memory.
  MemberOutput output;
  /// The share as it was solved.
  PoseGraph input;
};

/// What becomes of a member's work. The functions are called on the thread of work_in_team().
struct Outlets {
  /// Must have put the result in a safe place when it returns. A later epoch may supersede it.
  std::function<void(const Finding&)> deliver;
  /// These may be empty.
  std::function<bool()> is_checkpoint_due;
  std::function<void(const Checkpoint&)> save;
  ProgressHandler on_progress;
  /// Of a live team: the logbook has a new estimate.
  std::function<void(const Headway&)> on_headway;
  SideBySide side_by_side = in_two_threads;
};

std::vector<Rank> ranks_of(const net::Epoch& epoch);

/// The options of the member's node, but for its incarnation.
net::NodeOptions node_options(const Assignment& job, const Checkpoint& checkpoint);

/// Returns the last result delivered, or nothing if that of the checkpoint's run still stands.
/// Throws InputError if the team's terms are not this member's, and std::runtime_error if it fails.
///
/// With a logbook, that takes the place of the job's share. A member without one follows suit when
/// it finds that its team is live.
std::optional<Finding> work_in_team(const Assignment& job, Checkpoint checkpoint, net::Host& host,
                                    StopSource& stop, const Outlets& outlets,
                                    Logbook* logbook = nullptr);

}  // namespace covey
