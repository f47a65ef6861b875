#pragma once

#include <span>
#include <vector>

#include "agent/communicator.h"
#include "agent/local_graph.h"

namespace covey {

/// What the owner of a public pose sends about it, besides its value.
struct SeparatorTag {
  /// The pose's index among its owner's public poses.
  int slot = 0;
  /// The owner's piece that contains the pose; see pieces.h.
  int piece = 0;
  /// The pose's cluster at the hub, or -1 if the owner's summaries are not clustered.
  int cluster = -1;
};

/// Sends each neighbour the public poses that it needs, with their tags. The poses are rounded to
/// what the wire carries, so that all copies are equal.
void send_public_poses(const LocalGraph& graph, Communicator& comm,
                       std::span<const SeparatorTag> tags, Poses& poses);

/// Receives the neighbours' public poses into the ghosts of `poses`, and appends their tags. Throws
/// ProtocolError if a neighbour does not hold the same shared measurements.
void receive_public_poses(const LocalGraph& graph, Communicator& comm,
                          std::vector<SeparatorTag>& tags, Poses& poses);

}  // namespace covey
