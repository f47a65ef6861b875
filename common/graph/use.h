#pragma once

#include <cstdint>

namespace covey {

/// Which part of each information matrix a run uses, and so which matrices a reader accepts.
enum class Use : std::uint8_t {
  /// The weights kappa and tau, so the rotation and translation blocks must be positive definite.
  kIsotropic,
  /// The whole matrix, which must be positive semidefinite. For initialisation, a singular block
  /// gets a substitute weight: the mean of its diagonal or, if that is 0, a millionth of the
  /// other's.
  kWholeMatrix,
  /// Only the rotation weight kappa.
  kRotations,
  /// Accepts any matrix that some other use would. For files that a run wrote itself.
  kAny,
};

}  // namespace covey
