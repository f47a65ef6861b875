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

/// A gradient or a step of one variable that several robots share. N is its number of coordinates:
/// 3 for a point or a camera's intrinsics, and 6 for an object's pose.
template <int N>
using Vector = Eigen::Matrix<double, N, 1>;
template <int N>
using Square = Eigen::Matrix<double, N, N>;

/// One shared variable's diagonal block S of the reduced Hessian, and its reduced gradient w.
template <int N>
struct Block {
  Square<N> curvature = Square<N>::Zero();
  Vector<N> gradient = Vector<N>::Zero();
};

template <int N>
using Blocks = std::vector<Block<N>>;

/// Returns Levenberg-Marquardt's addition to a block's diagonal. Each three coordinates get
/// `damping` times their mean curvature, which depends on neither axes nor units; or 1, if nothing
/// measures them.
template <int N>
Vector<N> damping_of(const Vector<N>& diagonal, double damping) {
  Vector<N> addition;
  for (int first = 0; first < N; first += 3) {
    const double mean = diagonal.template segment<3>(first).mean();
    addition.template segment<3>(first).setConstant(mean > 0 ? damping * mean : 1);
  }
  return addition;
}

/// Returns the fraction of its step that a point may take, given the focal length f. A point at
/// over twice its true depth would jump through its cameras, and diverge behind them. A camera at
/// depth z adds at least 2 (f / z)^2 to the trace of the curvature, which bounds how near the
/// nearest can be, even for a member that knows no camera. With two cameras at one depth, the step
/// goes at most half way to them. If f is 0 there is no limit.
template <int N>
double safe_fraction(const Vector<N>& step, const Square<N>& curvature, double focal_length) {
  const double square = curvature.trace() * step.squaredNorm();
  const bool is_long = focal_length > 0 && square > focal_length * focal_length;
  return is_long ? focal_length / std::sqrt(square) : 1;
}

/// A block of the preconditioner: the inverse of a damped curvature, as W'W. `whiten` is W, and
/// `unwhiten` its inverse.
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
struct BlockValues {
  /// The indices of the blocks, in increasing order.
  std::vector<int> places;
  /// The blocks' numbers, one block after another, with the same count for each.
  std::vector<double> numbers;
};

/// The curvatures and gradients that one message changes in a LazyBlocks.
struct Changes {
  /// The lower triangle of each new curvature, by columns.
  BlockValues curvatures;
  /// The changes in gradient: w - w~ or, if `quantum` is positive, W (w - w~) in multiples of it.
  BlockValues gradients;
  double quantum = 0;
};

constexpr int triangle_size(int size) { return size * (size + 1) / 2; }

/// One end's copy of the blocks last sent over a link. A block is sent again only once it has
/// changed by more than a tolerance.
template <int N>
class LazyBlocks {
 public:
  explicit LazyBlocks(std::size_t size) : held_(size) {}

  const Blocks<N>& held() const { return held_; }

  /// Adds to `changes` each fresh curvature that differs from the held one by more than the
  /// relative `tolerance`: all, if that is 0.
  void compare_curvatures(const Blocks<N>& fresh, const Metrics<N>& metrics, double tolerance,
                          Changes& changes) const;
  /// Adds to `changes` each gradient's change that exceeds `tolerance`: all, if that is 0.
  void compare_gradients(const Blocks<N>& fresh, const Metrics<N>& metrics, double tolerance,
                         Changes& changes) const;

  void apply_curvatures(const Changes& changes);
  void apply_gradients(const Changes& changes, const Metrics<N>& metrics);

  /// Transports each block along its variable's step (Tian's thesis, equations 7.16 and 7.19).
  void transport(std::span<const Vector<N>> steps);

 private:
  Blocks<N> held_;
};

/// Returns the vector transport along an object's step. A twist is in the object's own frame, so it
/// is turned back by as much as the object turns. That is orthogonal, and the reverse step's is its
/// inverse.
Square<6> transporter(const Vector<6>& step);

}  // namespace covey::larpg
