#pragma once

// The measurements that two robots share, on the wire.

#include <span>
#include <vector>

#include "common/graph/share.h"
#include "common/graph/weights.h"
#include "covey/v1/reconcile.pb.h"

namespace covey {

using Measurements = std::vector<Measurement>;

/// The other robot that holds this measurement, or the share's own if it is private.
Rank partner_in(const Share& share, const Measurement& edge);

v1::SharedMeasurements encode(std::span<const Measurement> edges, int dimension);

/// Throws ProtocolError unless they are sound, of the share's dimension, and between its robot and
/// the partner.
Measurements decode(const v1::SharedMeasurements& message, const Share& share, Rank partner,
                    Use use);

}  // namespace covey
