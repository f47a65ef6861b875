#pragma once

#include <cstdint>

namespace covey {

/// What a run takes from each measurement.
enum class Use : std::uint8_t {
  /// kappa and tau, so both blocks of the matrix must be definite.
  kIsotropic,
  /// The whole matrix, which must be positive semidefinite. A singular block gets a stand-in
  /// weight, for the start: the mean of its diagonal or, if that is 0, a millionth of the other's.
  kWholeMatrix,
  /// kappa alone.
  kRotations,
  /// Whatever any of the others accepts: for files that a run wrote itself.
  kAny,
};

}  // namespace covey
