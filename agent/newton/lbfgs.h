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

struct Direction {
  Matrix step;
  /// Its inner product with the gradient, over the whole team. Never positive.
  double slope = 0;
};

class Lbfgs {
 public:
  static constexpr std::size_t kUsualMemory = 12;

  /// The first `own_rows` rows of a vector are this robot's. The rest are carried along.
  /// It remembers the last `memory` steps.
  explicit Lbfgs(Index own_rows, std::size_t memory = kUsualMemory)
      : own_rows_(own_rows), memory_(memory) {}

  /// Forgets everything, as when the preconditioner changes.
  void clear();

  /// Appends this robot's terms of the products that update() needs, for the gradient g at the end
  /// of a step.
  void append_products(const Direction& taken, const Matrix& g, std::vector<double>& sums) const;

  /// Takes in a new point: the step that led to it, z = inv(M) g, g'z, and the products' totals.
  void update(Direction taken, Matrix z, double energy, std::span<const double> products);

  /// How much stiffer than M the cost proved over the last step: near 1 while M is good.
  double surprise() const { return surprise_; }

  /// From the point of the last update.
  Direction direction() const;

 private:
  /// A step s, and u = inv(M) y for the change y in gradient over it.
  struct Pair {
    Matrix s;
    Matrix u;
    /// With the newest gradient.
    double s_g = 0;
    double u_g = 0;
    /// With this pair's y, then each later pair's.
    std::vector<double> s_y;
    std::vector<double> u_y;
  };

  Index own_rows_;
  std::size_t memory_;
  std::deque<Pair> pairs_;
  bool has_point_ = false;
  Matrix z_;
  double energy_ = 0;
  double surprise_ = 1;
};

}  // namespace covey
