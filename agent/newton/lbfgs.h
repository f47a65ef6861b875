#pragma once

// Limited-memory BFGS whose vectors are spread over the team, at no extra round.
//
// The two-loop recursion takes inner products one after another, and each would cost two hops. But
// its result lies in the span of the past steps s_i and preconditioned gradients z_i = inv(M) g_i,
// and its coefficients follow from the products of each new gradient with those (the compact form
// of Byrd, Nocedal and Schnabel, 1994). The robots add them up in the round that computes z anyway.

#include <deque>
#include <span>
#include <vector>

#include "common/linalg/dense.h"

namespace covey {

/// A search direction, with the cost's slope along it.
struct Direction {
  Matrix step;
  /// The inner product of `step` with the gradient, over the whole team. Never positive.
  double slope = 0;
};

/// Preconditioned L-BFGS on vectors that are spread over the team. M is the preconditioner.
class Lbfgs {
 public:
  static constexpr std::size_t kDefaultMemory = 12;

  /// The first `own_rows` rows of a vector are this robot's; the rest, the ghosts', are left out of
  /// inner products. `memory` is the number of past steps to keep.
  explicit Lbfgs(Index own_rows, std::size_t memory = kDefaultMemory)
      : own_rows_(own_rows), memory_(memory) {}

  /// Forgets everything, as when the preconditioner changes.
  void clear();

  /// Appends this robot's terms of the products that update() needs, for the gradient g at the end
  /// of a step.
  void append_products(const Direction& taken, const Matrix& g, std::vector<double>& sums) const;

  /// Records a new point: the step `taken` to it, z = inv(M) g, `energy` = g'z, and the team's
  /// totals of the terms from append_products().
  void update(Direction taken, Matrix z, double energy, std::span<const double> products);

  /// Returns how much stiffer than M the cost proved over the last step: near 1 while M is good.
  double stiffness_ratio() const { return stiffness_ratio_; }

  /// Returns the search direction at the point last given to update().
  Direction direction() const;

 private:
  /// A step s, and u = inv(M) y for the change y in gradient over it.
  struct Pair {
    Matrix s;
    Matrix u;
    /// The inner products of s and u with the newest gradient.
    double s_g = 0;
    double u_g = 0;
    /// The inner products of s and u with this pair's y, then with each later pair's.
    std::vector<double> s_y;
    std::vector<double> u_y;
  };

  Index own_rows_;
  std::size_t memory_;
  std::deque<Pair> pairs_;
  bool has_point_ = false;
  Matrix z_;
  double energy_ = 0;
  double stiffness_ratio_ = 1;
};

}  // namespace covey
