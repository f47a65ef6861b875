#pragma once

// From an information matrix to the two weights of the cost, as in Rosen et al., "SE-Sync" (2019).
// With It and Ir the matrix's translation and rotation blocks, in d dimensions:
//
//   tau = d / trace(inverse(It)),    kappa = 3 / (2 trace(inverse(Ir))) in 3D, and Ir in 2D.

#include <array>
#include <cstddef>
#include <optional>

namespace covey {

/// An information matrix, as its upper triangle by rows, translation first. A 2D matrix uses the
/// first 6 entries.
using Information = std::array<double, 21>;

constexpr int degrees_of_freedom(int dimension) { return dimension == 2 ? 3 : 6; }
constexpr std::size_t information_size(int dimension) { return dimension == 2 ? 6 : 21; }

/// Returns the translation weight tau, or nullopt if the translation block is not positive
/// definite.
std::optional<double> translation_weight(const Information& information, int dimension);

/// Returns the rotation weight kappa, or nullopt if the rotation block is not positive definite.
std::optional<double> rotation_weight(const Information& information, int dimension);

/// Returns the diagonal information matrix whose weights are `kappa` and `tau`.
Information isotropic_information(double kappa, double tau, int dimension);

}  // namespace covey
