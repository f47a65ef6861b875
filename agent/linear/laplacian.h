#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "agent/context.h"
#include "common/linalg/block_matrix.h"

// The Schur complement of a Laplacian is a Laplacian: that of a graph on the public poses, which is
// often dense. A robot sparsifies its own part of that graph, and uploads it with the edges that it
// shares. The hub's matrix is then within exp(epsilon) of the true one (Tian, 2023 thesis,
// algorithm 8.2).

namespace covey {

/// The settings for sparsifying a Laplacian's Schur complement before it goes to the hub.
struct Sparsifier {
  /// The result is within a factor exp(epsilon) of the true matrix. 0 is exact.
  double epsilon = 0;
  /// The team's seed, from which each robot derives its own.
  std::uint64_t seed = 0;
  /// Edges are left out only if that saves more bytes than this many vectors on the separators.
  int min_saving = 0;
};

/// Returns the robot's rows of the Laplacian with `weights`, one for each edge, which may be zero.
/// Components that reach no neighbour are held still; the hub holds the others.
BlockMatrix own_laplacian(const AgentContext& agent, std::span<const double> weights);

/// The robot's columns of the hub's Laplacian after sparsification, without the diagonal.
struct SparseSummary {
  /// Sparsifies the exact `summary`, and tells the observer how many entries are kept.
  SparseSummary(const AgentContext& agent, const BlockMatrix& summary,
                const Sparsifier& sparsifier);

  BlockPattern pattern;
  std::vector<double> weights;
  /// Whether the weights must be sent without rounding.
  bool is_exact;
};

}  // namespace covey
