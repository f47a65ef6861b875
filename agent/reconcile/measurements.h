#pragma once

// Encodes and decodes the measurements that two robots share.

#include <span>
#include <vector>

#include "common/graph/share.h"
#include "common/graph/weights.h"
#include "covey/v1/reconcile.pb.h"

namespace covey {

using Measurements = std::vector<Measurement>;

/// Returns the other robot that holds `edge`, or `share.robot` if the edge is private.
MemberId partner_in(const Share& share, const Measurement& edge);

v1::SharedMeasurements encode(std::span<const Measurement> edges, int dimension);

/// Returns the message's measurements. Throws ProtocolError unless they are valid, of the share's
/// dimension, and between the share's robot and `partner`.
Measurements decode(const v1::SharedMeasurements& message, const Share& share, MemberId partner,
                    Use use);

}  // namespace covey
