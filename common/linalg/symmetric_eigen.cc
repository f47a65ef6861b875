#include "common/linalg/symmetric_eigen.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace covey {
namespace {

/// Convergence is quadratic, and takes about ten sweeps.
constexpr int kMaxJacobiSweeps = 60;

/// An entry below this fraction of the largest counts as zero.
constexpr double kNegligibleEntry = 1e-30;

/// Turns the axes p and q so that a(p, q) becomes zero, and turns the columns of `vectors` alike.
void annihilate(Index p, Index q, Matrix& a, Matrix& vectors) {
  const double coupling = a(p, q);
  const double ratio = (a(q, q) - a(p, p)) / (2 * coupling);
  const double tangent = (ratio < 0 ? -1 : 1) / (std::abs(ratio) + std::sqrt(ratio * ratio + 1));
  const double cosine = 1 / std::sqrt(tangent * tangent + 1);
  const double sine = tangent * cosine;
  const auto turn = [&](double& x, double& y) {
    const double turned_x = cosine * x - sine * y;
    y = sine * x + cosine * y;
    x = turned_x;
  };
  for (Index k = 0; k < a.rows(); ++k) {
    turn(vectors(k, p), vectors(k, q));
    if (k == p || k == q) continue;
    turn(a(k, p), a(k, q));
    a(p, k) = a(k, p);
    a(q, k) = a(k, q);
  }
  a(p, p) -= tangent * coupling;
  a(q, q) += tangent * coupling;
  a(p, q) = a(q, p) = 0;
}

}  // namespace

SymmetricEigen symmetric_eigen(const Matrix& matrix) {
  const Index size = matrix.rows();
  Matrix a = matrix.selfadjointView<Eigen::Lower>();
  double largest = 0;
  for (const double entry : entries(a)) largest = std::max(largest, std::abs(entry));

  Matrix vectors = Matrix::Identity(size, size);
  bool has_turned = true;
  for (int sweep = 0; has_turned && sweep < kMaxJacobiSweeps; ++sweep) {
    has_turned = false;
    for (Index p = 0; p < size; ++p) {
      for (Index q = p + 1; q < size; ++q) {
        if (std::abs(a(p, q)) <= kNegligibleEntry * largest) continue;
        annihilate(p, q, a, vectors);
        has_turned = true;
      }
    }
  }

  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index k) { return a(k, k); });
  return {a.diagonal()(order), vectors(Eigen::all, order)};
}

}  // namespace covey
