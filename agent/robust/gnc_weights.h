#pragma once

#include <utility>
#include <vector>

#include "agent/communicator.h"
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

/// Scales a graph's edge weights by graduated non-convexity (GNC), for as long as it exists.
class GncWeights {
 public:
  /// Edges marked in `unsupported`, which may be empty, get almost no weight until mu is large
  /// enough to shut out gross outliers. `graph` must outlive the object.
  GncWeights(LocalGraph& graph, std::vector<bool> unsupported);
  /// Restores the edges' original weights.
  ~GncWeights() { graph_.edges = std::move(given_); }
  GncWeights(const GncWeights&) = delete;
  GncWeights& operator=(const GncWeights&) = delete;

  /// Chooses a first mu at which every supported edge has a positive weight, by one team-wide sum.
  /// Before this call, reweigh() gives those edges the weight 1.
  void begin(Communicator& comm, const Lifted& x);

  /// Returns whether mu has reached the end of its schedule, after which each weight is 0 or 1.
  bool is_over() const;

  /// Weighs the graph's edges by their costs at x, and raises mu. Returns how many weights changed.
  int reweigh(const Lifted& x);

 private:
  double weight(double ratio, bool is_unsupported) const;

  LocalGraph& graph_;
  std::vector<Edge> given_;
  std::vector<bool> unsupported_;
  double mu_ = 0;
};

}  // namespace covey
