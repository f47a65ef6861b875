#pragma once

// Robots that each read their own file may differ on what they share: an edge is in one file only,
// or its copies are rounded differently, reversed, or in another order. A robot cannot even tell
// which others have measured it. So, before they solve:
//
//   1. each sends the first agent a digest of what it shares with each neighbour;
//   2. the first agent tells each which robots have another digest;
//   3. those pairs alone swap their shared measurements, and both keep the list of the lower member
//      id and whatever the other adds to it. Pairs that differ only in order sort theirs instead.
//
// That is two hops, or three. No private measurement goes on the wire.

#include "agent/communicator.h"
#include "common/graph/share.h"
#include "common/graph/weights.h"

namespace covey {

/// Makes neighbours' copies of their shared measurements bit-identical, and in the same order.
/// Every agent calls it. A stop leaves `share` as it was. On a ProtocolError it tells the team that
/// it has failed, and rethrows.
void reconcile(Communicator& comm, Use use, Share& share);

}  // namespace covey
