#pragma once

// The rank-restricted relaxation. A pose (R, t) in d dimensions is lifted to (Y, p) in r >= d:
// Y is r x d with orthonormal columns, and p is any r-vector. The cost keeps its form, and at r = d
// it is the original one. Local minima that twist in d dimensions can unwind in more.
//
// Lifted poses and vectors are stored transposed, one above the other: a pose has d + 1 rows, those
// of Y' and then p', and r columns. That is the shape that the linear solvers take.

#include <cstdint>
#include <vector>

#include "agent/local_graph.h"
#include "common/linalg/dense.h"

namespace covey {

/// A point of the relaxation: d + 1 rows for each pose of a LocalGraph, ghosts included, and as
/// many columns as the rank.
using Lifted = Matrix;

/// A symmetric d x d block for each of the first poses. In 2D the last row and column are zero.
using BlockDiagonal = std::vector<Matrix3>;

/// Returns the number of rows of one pose in a Lifted.
inline Index pose_rows(const LocalGraph& graph) { return graph.dimension + 1; }
/// Returns the number of rows of all the robot's own poses in a Lifted.
inline Index own_rows(const LocalGraph& graph) { return graph.own * pose_rows(graph); }

/// Returns a writable view of each pose's translation row, which is its last.
inline auto translation_rows(const LocalGraph& graph, Matrix& x) {
  return x(Eigen::seqN(graph.dimension, graph.size(), pose_rows(graph)), Eigen::all);
}

/// Returns this robot's term of the team's inner product of a and b: the sum over its own rows.
double own_dot(const LocalGraph& graph, const Matrix& a, const Matrix& b);

/// Embeds the poses in the first d of `rank` dimensions. Other embeddings differ by a rigid motion.
Lifted lift(const LocalGraph& graph, const Poses& poses, Index rank);

/// Returns the poses nearest to the first d columns of x.
Poses flatten(const LocalGraph& graph, const Lifted& x);

/// Returns standard normal numbers with the rows of a Lifted, different in each robot.
Matrix random_columns(const LocalGraph& graph, Index columns, std::uint64_t seed);

/// Returns sym(Y_a' Y_b) for each own pose, where Y_a and Y_b are its rotation parts in a and b.
BlockDiagonal symmetric_products(const LocalGraph& graph, const Matrix& a, const Matrix& b);

/// Subtracts `blocks` times the rotation rows of x from the rotation rows of `sum`.
void subtract_product(const LocalGraph& graph, const BlockDiagonal& blocks, const Matrix& x,
                      Matrix& sum);

/// Projects the own poses' rows of v onto the manifold's tangent space at x.
void project_to_tangent(const LocalGraph& graph, const Lifted& x, Matrix& v);

/// Replaces the rotation part Y by the nearest matrix with orthonormal columns, for `count` poses
/// from `first`.
void project_to_manifold(const LocalGraph& graph, Lifted& x, int first, int count);

}  // namespace covey
