#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/graph/random.h"
#include "common/linalg/block_matrix.h"

// Spectral sparsification (Spielman and Srivastava; Tian, 2023 thesis, appendix D.1). Read a graph
// with Laplacian L as a network of conductances w. An edge's leverage is w times the effective
// resistance between its ends: 1 for a bridge, and n - 1 summed over a connected graph. Keep each
// edge with the probability
//
//   p = min(1, 3.5 log(n) leverage / (1 - exp(-epsilon))^2),
//
// at the weight w / p. Then O(n log n) edges are left, and with high probability their Laplacian is
// between exp(-epsilon) L and exp(epsilon) L.

namespace covey {

/// An edge of a weighted graph, between nodes `a` and `b`.
struct Conductance {
  int a = 0;
  int b = 0;
  double weight = 0;
};

/// Returns the graph's Laplacian, with each connected component grounded at its last node by a
/// weight equal to that node's degree. This makes the matrix definite and changes no difference
/// between the nodes. The weights must be positive, and `pattern` must have a place for each edge.
BlockMatrix grounded_laplacian(const BlockPattern& pattern, std::span<const Conductance> edges);

/// Returns the effective resistance between the ends of each edge.
///
/// With the Cholesky factor C C' = L, they are the squared distances between the rows of inv(C').
/// For a few nodes that is what is computed. For many, the rows are first projected onto 64 random
/// directions, which takes one sparse solve and leaves each resistance within about 20%.
std::vector<double> effective_resistances(int nodes, std::span<const Conductance> edges,
                                          Random& random);

/// Returns a spectral sparsifier: the edges that are kept, reweighted, in their original order. A
/// spanning forest of the highest leverages is always kept, so the graph stays as connected as it
/// was. With `epsilon` 0 every edge is kept.
std::vector<Conductance> sparsify(int nodes, std::span<const Conductance> edges, double epsilon,
                                  std::uint64_t seed);

}  // namespace covey
