#pragma once

// With the poses stacked in x as in lifted.h, the cost is tr(x' Q x) for a sparse matrix Q. With
//
//   Lambda_i = sym(Y_i' (Q x)_i)      on the rotation rows of pose i,      S = Q - Lambda,
//
// the gradient on the manifold is 2 S x, and the Hessian along v is the tangent part of 2 S v.

#include "agent/context.h"
#include "agent/relaxation/lifted.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// The cost matrix Q times a point x, and this robot's part of the cost there.
struct Product {
  /// Q x. The rows of ghosts are zero.
  Matrix qx;
  /// This robot's part of tr(x' Q x), where only one robot counts each shared edge.
  double counted = 0;
  /// The part of tr(x' Q x) that depends on this robot's poses: all its edges, shared or not.
  double touched = 0;
};

/// Returns Q x, computed from the edges' errors, which are small, and not from Q's entries, which
/// would cancel.
Product multiply(const LocalGraph& graph, const Matrix& x);

/// The cost at a point of the relaxation, its Lagrange multipliers Lambda and its gradient.
struct Linearisation {
  Linearisation(const LocalGraph& graph, const Lifted& x);

  /// `counted` and `touched` are as in Product, but `counted` includes the graph's constant cost.
  double counted = 0;
  double touched = 0;
  BlockDiagonal lambda;
  /// The Riemannian gradient 2 S x. The rows of ghosts and pins are zero.
  Matrix gradient;
};

/// Returns S v, where S = Q - Lambda. The rows of ghosts and pins are zero.
Matrix multiply_dual(const LocalGraph& graph, const BlockDiagonal& lambda, const Matrix& v);

/// Returns the robot's rows of Q, with the anchors' translations tied to the origin. That loses
/// nothing: any estimate can be moved there at no cost.
BlockMatrix cost_matrix(const AgentContext& agent);

/// Returns cost_matrix() with each pose's rotation rows turned by its AgentContext::agreed_frames
/// entry, for the hub. That changes no eigenvalue, and keeps Q's entries, which are the
/// measurements themselves, off the wire.
BlockMatrix turned_cost_matrix(const AgentContext& agent);

/// Returns Q - Lambda + eta I in the coordinates of turned_cost_matrix(). I is the identity on the
/// rotation rows.
BlockMatrix turned_dual_matrix(const AgentContext& agent, const BlockDiagonal& lambda, double eta);

/// Returns the shift that makes Q a preconditioner, though Q is singular where the measurements fit
/// exactly. It is a small fraction of the mean eigenvalue of Lambda at a point of that `cost`.
double preconditioner_shift(const AgentContext& agent, double cost);
/// Returns turned_cost_matrix() with `shift` added to the diagonal of the rotation rows.
BlockMatrix shifted_cost_matrix(const AgentContext& agent, double shift);

/// Converts a vector into the coordinates of turned_cost_matrix().
Matrix turned(const AgentContext& agent, Matrix v);
/// Converts a vector out of the coordinates of turned_cost_matrix().
Matrix turned_back(const AgentContext& agent, Matrix v);

}  // namespace covey
