#include "common/larpg/blocks.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>

#include "common/geometry/rotation.h"
#include "common/wire/numbers.h"

namespace covey::larpg {
namespace {

constexpr double kQuantaPerTolerance = 4;
constexpr double kMaxQuanta = std::numeric_limits<std::int32_t>::max();

void round_to_single(std::vector<double>& numbers) {
  if (wire::narrowest_precision(numbers) != wire::Precision::kSingle) return;
  for (double& number : numbers) number = static_cast<float>(number);
}

}  // namespace

template <int N>
Metric<N>::Metric(const Square<N>& curvature, double damping) {
  Square<N> damped = curvature;
  damped.diagonal() += damping_of<N>(curvature.diagonal(), damping);
  const Eigen::LLT<Square<N>> factor(damped);
  if (factor.info() == Eigen::Success) {
    unwhiten = factor.matrixL();
  } else {
    // Rounding has left it indefinite. Its size still bounds the step.
    unwhiten *= std::sqrt(damped.norm() + std::numeric_limits<double>::min());
  }
  for (int column = 0; column < N; ++column) {
    whiten(column, column) = 1 / unwhiten(column, column);
    for (int row = column + 1; row < N; ++row) {
      whiten(row, column) = -unwhiten.row(row).dot(whiten.col(column)) / unwhiten(row, row);
    }
  }
}

template <int N>
void LazyBlocks<N>::compare_curvatures(const Blocks<N>& fresh, const Metrics<N>& metrics,
                                       double tolerance, Changes& changes) const {
  auto& [places, numbers] = changes.curvatures;
  for (int place = 0; place < std::ssize(held_); ++place) {
    const Square<N>& curvature = fresh[place].curvature;
    const Square<N>& whiten = metrics[place].whiten;
    const auto norm = [&](const Square<N>& block) {
      return (whiten * block * whiten.transpose()).norm();
    };
    if (tolerance > 0 && norm(curvature - held_[place].curvature) <= tolerance * norm(curvature)) {
      continue;
    }
    places.push_back(place);
    for (int column = 0; column < N; ++column) {
      for (int row = column; row < N; ++row) numbers.push_back(curvature(row, column));
    }
  }
  round_to_single(numbers);
}

template <int N>
void LazyBlocks<N>::compare_gradients(const Blocks<N>& fresh, const Metrics<N>& metrics,
                                      double tolerance, Changes& changes) const {
  auto& [places, numbers] = changes.gradients;
  changes.quantum = tolerance / kQuantaPerTolerance;
  for (int place = 0; place < std::ssize(held_); ++place) {
    Vector<N> difference = fresh[place].gradient - held_[place].gradient;
    if (changes.quantum > 0) {
      difference = metrics[place].whiten * difference;
      if (difference.norm() <= tolerance) continue;
      for (double& entry : difference) {
        entry = std::clamp(std::round(entry / changes.quantum), -kMaxQuanta, kMaxQuanta);
      }
    }
    places.push_back(place);
    numbers.insert(numbers.end(), difference.begin(), difference.end());
  }
  if (changes.quantum == 0) round_to_single(numbers);
}

template <int N>
void LazyBlocks<N>::apply_curvatures(const Changes& changes) {
  auto number = changes.curvatures.numbers.begin();
  for (const int place : changes.curvatures.places) {
    Square<N>& curvature = held_[place].curvature;
    for (int j = 0; j < N; ++j) {
      for (int i = j; i < N; ++i) curvature(i, j) = curvature(j, i) = *number++;
    }
  }
}

template <int N>
void LazyBlocks<N>::apply_gradients(const Changes& changes, const Metrics<N>& metrics) {
  const double* numbers = changes.gradients.numbers.data();
  for (const int place : changes.gradients.places) {
    Vector<N> difference(numbers);
    numbers += N;
    if (changes.quantum > 0) difference = metrics[place].unwhiten * (changes.quantum * difference);
    held_[place].gradient += difference;
  }
}

template <int N>
void LazyBlocks<N>::transport([[maybe_unused]] std::span<const Vector<N>> steps) {
  if constexpr (N == 6) {
    for (std::size_t place = 0; place < held_.size(); ++place) {
      const Square<6> carry = transporter(steps[place]);
      auto& [curvature, gradient] = held_[place];
      curvature = carry * curvature * carry.transpose();
      gradient = carry * gradient;
    }
  }
}

Square<6> transporter(const Vector<6>& step) {
  return adjoint({.rotation = exp_rotation(-step.tail<3>())});
}

template struct Metric<3>;
template struct Metric<6>;
template class LazyBlocks<3>;
template class LazyBlocks<6>;

}  // namespace covey::larpg
