#include "agent/relaxation/lifted.h"

#include <cmath>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"

namespace covey {
namespace {

template <int D>
using Square = Eigen::Matrix<double, D, D>;

/// One column of one pose's rotation rows.
template <int D, typename Stacked>
auto rotation_part(Stacked& x, Index pose, Index column) {
  return x.template block<D, 1>(pose * (D + 1), column);
}

template <int D>
Square<D> rotation_product(const Matrix& a, const Matrix& b, Index pose) {
  Square<D> sum = Square<D>::Zero();
  for (Index k = 0; k < a.cols(); ++k) {
    sum.noalias() += rotation_part<D>(a, pose, k) * rotation_part<D>(b, pose, k).transpose();
  }
  return sum;
}

template <int D>
BlockDiagonal symmetric_products_in(int poses, const Matrix& a, const Matrix& b) {
  BlockDiagonal blocks(poses, Matrix3::Zero());
  for (int pose = 0; pose < poses; ++pose) {
    const Square<D> product = rotation_product<D>(a, b, pose);
    blocks[pose].topLeftCorner<D, D>() = (product + product.transpose()) / 2;
  }
  return blocks;
}

template <int D>
void subtract_product_in(const BlockDiagonal& blocks, const Matrix& x, Matrix& sum) {
  for (Index pose = 0; pose < std::ssize(blocks); ++pose) {
    const Square<D> block = blocks[pose].topLeftCorner<D, D>();
    for (Index k = 0; k < x.cols(); ++k) {
      rotation_part<D>(sum, pose, k).noalias() -= block * rotation_part<D>(x, pose, k);
    }
  }
}

/// Uses the Newton-Schulz iteration, which takes one or two steps near the identity.
template <int D>
Square<D> inverse_square_root(Square<D> gram) {
  constexpr int kMaxSteps = 100;
  Square<D> root = Square<D>::Identity();
  if (const double trace = gram.trace(); (gram - root).squaredNorm() > 1) {
    root /= std::sqrt(trace);
    gram /= trace;
  }
  for (int step = 0; step < kMaxSteps; ++step) {
    const Square<D> error = Square<D>::Identity() - gram;
    const Square<D> factor = Square<D>::Identity() + error / 2;
    root = factor * root;
    if (error.squaredNorm() < 1e-16) break;
    gram = factor * gram * factor;
  }
  return root;
}

template <int D>
void project_to_manifold_in(Lifted& x, int first, int count) {
  for (int pose = first; pose < first + count; ++pose) {
    const Square<D> root = inverse_square_root<D>(rotation_product<D>(x, x, pose));
    for (Index k = 0; k < x.cols(); ++k) {
      rotation_part<D>(x, pose, k) = root * rotation_part<D>(x, pose, k);
    }
  }
}

bool is_rotation(const Matrix3& matrix) {
  return (matrix.transpose() * matrix - Matrix3::Identity()).squaredNorm() < 1e-27 &&
         matrix.col(2).dot(hat(matrix.col(0)) * matrix.col(1)) > 0;
}

}  // namespace

double own_dot(const LocalGraph& graph, const Matrix& a, const Matrix& b) {
  return a.topRows(own_rows(graph)).cwiseProduct(b.topRows(own_rows(graph))).sum();
}

Lifted lift(const LocalGraph& graph, const Poses& poses, Index rank) {
  const Index d = graph.dimension;
  Lifted x = Matrix::Zero(graph.size() * (d + 1), rank);
  for (Index k = 0; k < graph.size(); ++k) {
    x.block(k * (d + 1), 0, d, d) = poses[k].rotation.topLeftCorner(d, d).transpose();
    x.block(k * (d + 1) + d, 0, 1, d) = poses[k].translation.head(d).transpose();
  }
  return x;
}

Poses flatten(const LocalGraph& graph, const Lifted& x) {
  const Index d = graph.dimension;
  Poses poses(graph.size());
  for (Index k = 0; k < graph.size(); ++k) {
    Pose& pose = poses[k];
    pose.rotation.topLeftCorner(d, d) = x.block(k * (d + 1), 0, d, d).transpose();
    pose.translation.head(d) = x.block(k * (d + 1) + d, 0, 1, d).transpose();
    if (!is_rotation(pose.rotation))
      pose.rotation = nearest_rotation(pose.rotation, graph.dimension);
  }
  return poses;
}

Matrix random_columns(const LocalGraph& graph, Index columns, std::uint64_t seed) {
  Random random(graph.own_seed(seed));
  Matrix x(graph.size() * pose_rows(graph), columns);
  for (double& entry : entries(x)) entry = random.normal();
  return x;
}

BlockDiagonal symmetric_products(const LocalGraph& graph, const Matrix& a, const Matrix& b) {
  return (graph.dimension == 2 ? symmetric_products_in<2> : symmetric_products_in<3>)(graph.own, a,
                                                                                      b);
}

void subtract_product(const LocalGraph& graph, const BlockDiagonal& blocks, const Matrix& x,
                      Matrix& sum) {
  (graph.dimension == 2 ? subtract_product_in<2> : subtract_product_in<3>)(blocks, x, sum);
}

void project_to_tangent(const LocalGraph& graph, const Lifted& x, Matrix& v) {
  subtract_product(graph, symmetric_products(graph, v, x), x, v);
}

void project_to_manifold(const LocalGraph& graph, Lifted& x, int first, int count) {
  (graph.dimension == 2 ? project_to_manifold_in<2> : project_to_manifold_in<3>)(x, first, count);
}

}  // namespace covey
