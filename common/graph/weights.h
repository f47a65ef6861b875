#pragma once

// Which information matrices a run can use, and the weights that it takes from them.

#include <string>

#include "common/graph/pose_graph.h"
#include "common/graph/use.h"

namespace covey {

/// Why an information matrix cannot be used. Converts to false if it can.
struct WeightError {
  /// The message for the user; empty if there is no error.
  std::string cause;
  /// Whether the matrix is valid for another Use. `cause` then names the command or flag for that.
  bool suits_another_use = false;

  explicit operator bool() const { return !cause.empty(); }
};

/// Sets the measurement's kappa and tau from its information matrix. Returns an error instead if
/// the matrix does not suit `use`.
[[nodiscard]] WeightError set_weights(Measurement& measurement, int dimension, Use use);

/// Returns whether the matrix is positive semidefinite, allowing for entries rounded to five
/// digits.
bool is_semidefinite(const Information& information, int dimension);

/// Returns the full symmetric matrix. In 2D it fills the top left corner, with zeros elsewhere.
Matrix6 unpack(const Information& information, int dimension);
/// Returns the upper triangle of `matrix`: the inverse of unpack().
Information pack(const Matrix6& matrix, int dimension);

}  // namespace covey
