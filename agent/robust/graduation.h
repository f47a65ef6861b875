#pragma once

#include <utility>
#include <vector>

#include "agent/radio.h"
#include "agent/relaxation/lifted.h"

// Graduated non-convexity for truncated least squares (Yang, Antonante, Tzoumas and Carlone; Tian,
// 2023 thesis, sections 6.4 and 8.4.4). An edge whose cost is q times its ceiling gets the weight
//
//   sqrt(mu (mu + 1) / q) - mu,      clamped between 0 and 1.
//
// For a small mu that stands for a convex cost. As mu grows the weights tend to 1 below the ceiling
// and 0 above. A weight depends on the edge's own two poses alone, so both owners of a shared edge
// find the same one, and none is ever sent.

namespace covey {

class Graduation {
 public:
  /// The edges that are `doubted`, if any, count for next to nothing until mu is large enough to
  /// shut out the wild ones. The graph must outlive the object.
  Graduation(LocalGraph& graph, std::vector<bool> doubted);
  /// Gives the edges their own weights back.
  ~Graduation() { graph_.edges = std::move(given_); }
  Graduation(const Graduation&) = delete;
  Graduation& operator=(const Graduation&) = delete;

  /// One sum, for a first mu at which no edge but the doubted has the weight 0. Until then, they
  /// all have the weight 1.
  void begin(Radio& radio, const Lifted& x);

  /// From then on each weight is 0 or 1.
  bool is_over() const;

  /// Weighs the graph's edges by their costs at x, and raises mu. Returns how many weights changed.
  int reweigh(const Lifted& x);

 private:
  double weight(double ratio, bool is_doubted) const;

  LocalGraph& graph_;
  std::vector<Edge> given_;
  std::vector<bool> doubted_;
  double mu_ = 0;
};

}  // namespace covey
