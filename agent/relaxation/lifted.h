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

/// One block of rows for each pose of a LocalGraph, ghosts included.
using Lifted = Matrix;

/// A symmetric d x d block for each of the first poses. In 2D the last row and column are zero.
using BlockDiagonal = std::vector<Matrix3>;

/// The rows of one pose, and of all the robot's own.
inline Index pose_rows(const LocalGraph& graph) { return graph.dimension + 1; }
inline Index own_rows(const LocalGraph& graph) { return graph.own * pose_rows(graph); }

/// A view of each pose's last row.
inline auto translation_rows(const LocalGraph& graph, Matrix& x) {
  return x(Eigen::seqN(graph.dimension, graph.size(), pose_rows(graph)), Eigen::all);
}

/// This robot's term of the team's inner product.
double own_dot(const LocalGraph& graph, const Matrix& a, const Matrix& b);

/// The poses in the first d of `rank` dimensions. Any other embedding differs by a rigid motion.
Lifted lift(const LocalGraph& graph, const Poses& poses, Index rank);

/// The nearest poses to the first d columns.
Poses flatten(const LocalGraph& graph, const Lifted& x);

/// Normal random numbers, different in each robot.
Matrix random_columns(const LocalGraph& graph, Index columns, std::uint64_t seed);

/// sym(Y_a' Y_b) for each own pose.
BlockDiagonal symmetric_products(const LocalGraph& graph, const Matrix& a, const Matrix& b);

/// Takes the blocks times the rotation rows of x from those of `sum`.
void subtract_product(const LocalGraph& graph, const BlockDiagonal& blocks, const Matrix& x,
                      Matrix& sum);

/// Keeps the part of v's own rows that is tangent at x.
void project_to_tangent(const LocalGraph& graph, const Lifted& x, Matrix& v);

/// Replaces Y by the nearest matrix with orthonormal columns, for `count` poses from `first`.
void project_to_manifold(const LocalGraph& graph, Lifted& x, int first, int count);

}  // namespace covey
