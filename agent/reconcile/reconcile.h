#pragma once

// Robots that each read their own file may differ on what they share: an edge is in one file only,
// or its copies are rounded differently, reversed, or in another order. A robot cannot even tell
// which others have measured it. So, before they solve:
//
//   1. each sends the first agent a digest of what it shares with each neighbour;
//   2. the first agent tells each which robots have another digest;
//   3. those pairs alone swap their shared measurements, and both keep the lower rank's list and
//      whatever the other adds to it. Pairs that differ only in order sort theirs instead.
//
// That is two hops, or three. No private measurement goes on the wire.

#include "agent/radio.h"
#include "common/graph/share.h"
#include "common/graph/weights.h"

namespace covey {

/// Every agent of the team calls it. Afterwards both holders of a shared measurement have it to the
/// bit, and in the same order among those that they share. A stop leaves the share as it was. On a
/// ProtocolError it takes leave of the team, and throws.
void reconcile(Radio& radio, Use use, Share& share);

}  // namespace covey
