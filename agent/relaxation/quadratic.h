#pragma once

// With the poses stacked in x as in lifted.h, the cost is tr(x' Q x) for a sparse matrix Q. With
//
//   Lambda_i = sym(Y_i' (Q x)_i)      on the rotation rows of pose i,      S = Q - Lambda,
//
// the gradient on the manifold is 2 S x, and the Hessian along v is the tangent part of 2 S v.

#include "agent/relaxation/lifted.h"
#include "agent/robot.h"
#include "common/linalg/block_matrix.h"

namespace covey {

struct Product {
  /// Q x. The rows of ghosts are zero.
  Matrix qx;
  /// This robot's part of tr(x' Q x), and the part that depends on its own poses. They differ by
  /// the shared edges that a neighbour counts.
  double counted = 0;
  double touched = 0;
};

/// From the edges' errors, which are small, and not from Q's entries, which would cancel.
Product multiply(const LocalGraph& graph, const Matrix& x);

/// The cost at a point, to first order.
struct Linearisation {
  Linearisation(const LocalGraph& graph, const Lifted& x);

  /// As in Product, but `counted` includes the constant cost.
  double counted = 0;
  double touched = 0;
  BlockDiagonal lambda;
  /// The rows of ghosts and pins are zero.
  Matrix gradient;
};

/// S v. The rows of ghosts and pins are zero.
Matrix multiply_dual(const LocalGraph& graph, const BlockDiagonal& lambda, const Matrix& v);

/// The robot's rows of Q, with the anchors' translations tied to the origin. That loses nothing:
/// any estimate can be moved there at no cost.
BlockMatrix cost_matrix(const Robot& robot);

/// The same with each pose's rotation rows turned by its agreed frame, for the hub. That changes no
/// eigenvalue, and keeps Q's entries, which are the measurements themselves, off the wire.
BlockMatrix turned_cost_matrix(const Robot& robot);

/// The same of Q - Lambda + eta I, where I is the identity on the rotation rows.
BlockMatrix turned_dual_matrix(const Robot& robot, const BlockDiagonal& lambda, double eta);

/// Where the measurements fit exactly, Q is singular. As a preconditioner it is therefore shifted,
/// on its rotation rows, by this small part of the mean eigenvalue of Lambda at a point of that
/// cost.
double preconditioner_shift(const Robot& robot, double cost);
BlockMatrix shifted_cost_matrix(const Robot& robot, double shift);

/// Carries a vector into the coordinates of turned_cost_matrix(), and back.
Matrix turned(const Robot& robot, Matrix v);
Matrix turned_back(const Robot& robot, Matrix v);

}  // namespace covey
