#pragma once

// Which information matrices a run can use, and the weights that it takes from them.

#include <string>

#include "common/graph/pose_graph.h"
#include "common/graph/use.h"

namespace covey {

struct Objection {
  /// Empty if there is none.
  std::string cause;
  /// The matrix is sound, but not for this use. The cause then says what would take it.
  bool is_about_use = false;

  explicit operator bool() const { return !cause.empty(); }
};

/// Sets the measurement's kappa and tau from its matrix, or objects.
[[nodiscard]] Objection set_weights(Measurement& measurement, int dimension, Use use);

/// Allows for entries that were rounded to five digits.
bool is_semidefinite(const Information& information, int dimension);

/// The symmetric matrix in the top left corner, zeros elsewhere; and back.
Matrix6 unpack(const Information& information, int dimension);
Information pack(const Matrix6& matrix, int dimension);

}  // namespace covey
