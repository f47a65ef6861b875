#pragma once

#include <cmath>
#include <vector>

#include "common/mesh/keyframes.h"
#include "common/mesh/sorted.h"

namespace covey {

/// The path that the robot travelled, before the correction. The keyframes must outlive it.
class Route {
 public:
  explicit Route(const Keyframes& keyframes) : keyframes_(keyframes), travelled_(keyframes.size()) {
    for (int k = 1; k < size(); ++k) travelled_[k] = travelled_[k - 1] + across(k - 1, k);
  }

  int size() const { return static_cast<int>(keyframes_.size()); }
  const Keyframe& operator[](int k) const { return keyframes_[k]; }

  /// Returns the distance between keyframes `a` and `b` along the route.
  double along(int a, int b) const { return std::abs(travelled_[a] - travelled_[b]); }
  /// Returns the distance between keyframes `a` and `b` in a straight line.
  double across(int a, int b) const {
    return (keyframes_[a].position - keyframes_[b].position).norm();
  }

  /// Returns whether keyframes `a` and `b` belong to one pass: false if the robot went away and
  /// came back between them, by more than a few times `spacing`.
  bool is_one_pass(int a, int b, double spacing) const {
    return along(a, b) <= 2 * across(a, b) + 3 * spacing;
  }

  double median_step() const {
    std::vector<double> steps;
    for (int k = 1; k < size(); ++k) steps.push_back(along(k - 1, k));
    return quantile(steps, 0.5);
  }

  std::vector<Vector3> positions() const {
    std::vector<Vector3> all;
    all.reserve(keyframes_.size());
    for (const Keyframe& keyframe : keyframes_) all.push_back(keyframe.position);
    return all;
  }

 private:
  const Keyframes& keyframes_;
  std::vector<double> travelled_;
};

}  // namespace covey
