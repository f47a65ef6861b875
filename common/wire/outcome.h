#pragma once

#include "common/report/outcome.h"
#include "covey/v1/rounds.pb.h"

namespace covey::wire {

/// Returns the message that tells a peer how a solve ended.
v1::FinalOutcome write_outcome(const Outcome& outcome);

/// Returns the outcome in a peer's message. Throws ProtocolError if its status is unknown or a
/// bound is not finite.
Outcome read_outcome(const v1::FinalOutcome& final_outcome);

}  // namespace covey::wire
