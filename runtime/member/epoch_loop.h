#pragma once

// A member's whole run. It solves once in each epoch (a period of fixed membership), until every
// participant of one epoch has finished, which seals that epoch: its result is final. There is no
// I/O here: the host and the callbacks supply it, so the same code runs on sockets and in
// simulation.

#include <optional>

#include "common/net/host.h"
#include "runtime/member/callbacks.h"

namespace covey {

class MeasurementStore;

/// Returns the options of the member's network node. The host fills in the incarnation.
net::NodeOptions node_options(const Assignment& job, const Checkpoint& checkpoint);

/// Runs the member to its end. Returns the last result that it gave to `on_result`, or nullopt if
/// the output that an earlier incarnation wrote still stands. Throws InputError if the team's
/// shared configuration differs from this member's, and std::runtime_error if the member fails.
///
/// With a `store` the member is live, and takes its measurements from there in place of the job's
/// share. A member without one turns live when it finds that its team is.
std::optional<MemberResult> run_epochs(const Assignment& job, Checkpoint checkpoint,
                                       net::Host& host, StopSource& stop,
                                       const MemberCallbacks& callbacks,
                                       MeasurementStore* store = nullptr);

}  // namespace covey
