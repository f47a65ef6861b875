#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "agent/robot.h"
#include "common/linalg/block_matrix.h"

// The Schur complement of a Laplacian is a Laplacian: that of a graph on the public poses, which is
// often dense. A robot sparsifies its own part of that graph, and uploads it with the edges that it
// shares. The hub's matrix is then within exp(epsilon) of the true one (Tian, 2023 thesis,
// algorithm 8.2).

namespace covey {

struct Sparsifier {
  double epsilon = 0;
  /// The team's.
  std::uint64_t seed = 0;
  /// Edges are left out only if that saves more bytes than this many vectors on the separators.
  int least_saving = 0;
};

/// The robot's rows of the Laplacian with a weight for each of its edges, which may be zero. Parts
/// that reach no neighbour are held still; the hub holds the others.
BlockMatrix own_laplacian(const Robot& robot, std::span<const double> weights);

/// The robot's columns of the hub's matrix, without the diagonal.
struct SparseSummary {
  /// `summary` is the exact one. Tells the observer what is kept.
  SparseSummary(const Robot& robot, const BlockMatrix& summary, const Sparsifier& sparsifier);

  BlockPattern pattern;
  std::vector<double> weights;
  /// Whether the weights may not be rounded.
  bool is_exact;
};

}  // namespace covey
