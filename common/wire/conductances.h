#pragma once

#include <span>
#include <vector>

#include "covey/v1/rounds.pb.h"

// Changing each weight of a graph by a small fraction changes its Laplacian, in every direction, by
// no more than that fraction. So weights may travel on a logarithmic scale, in two bytes each,
// however ill-conditioned the matrix is.

namespace covey::wire {

/// The max error that quantisation adds to the logarithm of a weight.
inline constexpr double kLevelError = 0.0025;

/// Writes graph weights, which must be positive: as doubles if `exact`, and otherwise quantised on
/// a logarithmic scale.
void write_conductances(std::span<const double> weights, bool exact, v1::Conductances& message);

/// Returns the weights in `message`. Throws ProtocolError unless there are `count`, all positive
/// and finite.
std::vector<double> read_conductances(const v1::Conductances& message, std::size_t count);

}  // namespace covey::wire
