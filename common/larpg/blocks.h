#pragma once

// Lazy blocks (Tian's thesis, section 7.3.2). For each shared variable, the two ends of a link hold
// the same curvature S~ and gradient w~. The sender, who also knows the fresh S and w, sends
//
//   S   if |S - S~| > delta |S|    (7.17)
//   w   if |w - w~| > tau          (7.20)
//
// Both norms are those of the preconditioner P = W'W: |W w|, and the Frobenius norm of W S W'. So
// they are free of units, and see a point's depth as sharply as its bearing.
//
// What is sent is rounded: S to 32 bits, and W (w - w~) to multiples of a fraction of tau, which
// mostly take a byte each. The sender applies the same Changes to its copy as the receiver, so the
// two stay equal to the bit, and what rounding loses goes out with a later change.

#include <Eigen/Core>
#include <cmath>
#include <span>
#include <vector>

namespace covey::larpg {

/// N is 3 for points and lenses, and 6 for objects.
template <int N>
using Vector = Eigen::Matrix<double, N, 1>;
template <int N>
using Square = Eigen::Matrix<double, N, N>;

template <int N>
struct Block {
  Square<N> curvature = Square<N>::Zero();
  Vector<N> gradient = Vector<N>::Zero();
};

template <int N>
using Blocks = std::vector<Block<N>>;

/// Levenberg-Marquardt's addition to a block's diagonal. Each three coordinates get `damping` times
/// their mean curvature, which depends on neither axes nor units; or 1, if nothing measures them.
template <int N>
Vector<N> damping_of(const Vector<N>& diagonal, double damping) {
  Vector<N> addition;
  for (int first = 0; first < N; first += 3) {
    const double mean = diagonal.template segment<3>(first).mean();
    addition.template segment<3>(first).setConstant(mean > 0 ? damping * mean : 1);
  }
  return addition;
}

/// The fraction of its step that a point may take. A point at over twice its true depth would leap
/// through its cameras, and run off behind them for good. A camera at depth z adds at least
/// 2 (f / z)^2 to the trace of the curvature, so that tells how near the nearest can be, even to a
/// member who knows no camera. With two at one depth, the step goes half way there at most. If f
/// is 0 there is no limit.
template <int N>
double safe_fraction(const Vector<N>& step, const Square<N>& curvature, double focal_length) {
  const double square = curvature.trace() * step.squaredNorm();
  const bool is_long = focal_length > 0 && square > focal_length * focal_length;
  return is_long ? focal_length / std::sqrt(square) : 1;
}

/// A block of the preconditioner: the inverse of a damped curvature, as W'W.
template <int N>
struct Metric {
  Metric() = default;
  Metric(const Square<N>& curvature, double damping);

  Square<N> whiten = Square<N>::Identity();
  Square<N> unwhiten = Square<N>::Identity();
};

template <int N>
using Metrics = std::vector<Metric<N>>;

/// New numbers for some blocks of a list.
struct Update {
  /// In order.
  std::vector<int> places;
  /// The same count for each.
  std::vector<double> numbers;
};

struct Changes {
  /// Lower triangles, by columns.
  Update curvatures;
  /// w - w~; or, if there is a quantum, W (w - w~) in multiples of it.
  Update gradients;
  double quantum = 0;
};

constexpr int triangle_size(int size) { return size * (size + 1) / 2; }

/// One end's copy of what has been sent.
template <int N>
class LazyBlocks {
 public:
  explicit LazyBlocks(std::size_t size) : held_(size) {}

  const Blocks<N>& held() const { return held_; }

  /// Add to `changes` the blocks that meet their trigger: all, if the tolerance is 0.
  void compare_curvatures(const Blocks<N>& fresh, const Metrics<N>& metrics, double tolerance,
                          Changes& changes) const;
  void compare_gradients(const Blocks<N>& fresh, const Metrics<N>& metrics, double tolerance,
                         Changes& changes) const;

  void apply_curvatures(const Changes& changes);
  void apply_gradients(const Changes& changes, const Metrics<N>& metrics);

  /// Carries each block along its variable's step, (7.16) and (7.19).
  void transport(std::span<const Vector<N>> steps);

 private:
  Blocks<N> held_;
};

/// The transporter along an object's step. A twist is in the object's own frame, so it is turned
/// back by as much as the object turns. That is orthogonal, and the reverse step's is its inverse.
Square<6> transporter(const Vector<6>& step);

}  // namespace covey::larpg
