#pragma once

#include <span>
#include <vector>

#include "common/team/roster.h"
#include "covey/v1/rounds.pb.h"

namespace covey {

/// The hub's half of initialisation. Each robot's graph falls into pieces with frames of their own;
/// this joins them along a spanning tree, and picks one anchor in each connected component.
/// Requests and replies are indexed by member id.
std::vector<v1::AlignReply> align_pieces(const Roster& roster,
                                         std::span<const v1::AlignRequest* const> requests);

}  // namespace covey
