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
  /// One sum, for a first mu at which no edge has the weight 0. The graph must outlive the object.
  Graduation(LocalGraph& graph, Radio& radio, const Lifted& x);
  /// Gives the edges their own weights back.
  ~Graduation() { graph_.edges = std::move(given_); }
  Graduation(const Graduation&) = delete;
  Graduation& operator=(const Graduation&) = delete;

  /// From then on each weight is 0 or 1.
  bool is_over() const;

  /// Weighs the graph's edges by their costs at x, and raises mu. Returns how many weights changed.
  int reweigh(const Lifted& x);

 private:
  double weight(double ratio) const;

  LocalGraph& graph_;
  std::vector<Edge> given_;
  double mu_;
};

}  // namespace covey
