// Prints the CPU time, in seconds, to sparsify a Schur complement of 500,000 entries, then its
// entries and how many were kept.
//
// The complement is that of a robot whose poses fill a 32 x 32 x 4 lattice, with one face public.

#include "common/linalg/sparsify.h"

#include <fmt/format.h>

#include <cstdio>
#include <ctime>
#include <exception>
#include <utility>

#include "common/linalg/schur.h"
#include "common/linalg/threads.h"

namespace covey {
namespace {

constexpr int kSide = 32;
constexpr int kFace = kSide * kSide;
constexpr int kPoses = 4 * kFace;

std::vector<Conductance> complement_of_lattice() {
  Random random(1);
  std::vector<Conductance> edges;
  std::vector<std::pair<int, int>> links;
  for (int pose = 0; pose < kPoses; ++pose) {
    for (const auto& [step, period] : {std::pair(1, kSide), {kSide, kFace}, {kFace, kPoses}}) {
      if (pose % period + step >= period) continue;
      links.emplace_back(pose, pose + step);
      edges.push_back({pose, pose + step, random.uniform(1, 10)});
    }
  }
  const BlockPattern pattern = pattern_of_graph(kPoses, links);
  const Ordering ordering = fill_reducing_ordering(pattern, kPoses - kFace, kPoses);
  Cholesky cholesky(pattern, ordering, 1);
  cholesky.factorise_nearest(grounded_laplacian(pattern, edges));
  const BlockPattern dense = schur_pattern(pattern, ordering);
  BlockMatrix schur(dense, 1);
  add_schur_complement(cholesky, ordering, schur);

  edges.clear();
  for (int j = 0; j < kFace; ++j) {
    for (int row = j + 1; row < kFace; ++row) {
      const double weight = -schur.panel(j)(row - j, 0);
      if (weight > 0) edges.push_back({j, row, weight});
    }
  }
  return edges;
}

}  // namespace
}  // namespace covey

int main() {
  covey::use_one_blas_thread();
  try {
    const std::vector<covey::Conductance> edges = covey::complement_of_lattice();
    const std::clock_t start = std::clock();
    const std::size_t kept = covey::sparsify(covey::kFace, edges, 1.5, 1).size();
    fmt::print("{} {} {}\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
               edges.size(), kept);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
