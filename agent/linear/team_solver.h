#pragma once

// Solves A x = b for a symmetric positive definite matrix whose rows are spread over the team, in
// one round with the hub:
//
//   1. Each robot eliminates its interior, which condenses its part of b onto its public poses.
//   2. The hub solves for the public poses of all, with the summaries of summary.h.
//   3. Each robot substitutes back into its interior.
//
// With exact summaries that is a direct solve. A robot with a clustered summary adds a second
// level: the solve on its own public poses with the neighbours held still, less the part of it that
// the hub covers. It sends that correction straight to its neighbours while the hub works. The
// result is then inv(M) b for a fixed positive definite M near A: a preconditioner.

#include <cstdint>
#include <optional>
#include <span>

#include "agent/context.h"
#include "agent/linear/laplacian.h"
#include "agent/linear/summary.h"
#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"

namespace covey {

/// Names one of the matrices that the hub keeps at once. A new matrix replaces the last in its
/// slot.
enum class Slot : std::uint8_t { kTranslations, kMethod, kCertificate };

struct Solution {
  /// The solution of A x = b, with one block of rows for each pose, ghosts included.
  Matrix x;
  /// The inner product of b and x over the whole team.
  double energy = 0;
};

/// Solves a positive definite system A x = b whose rows are spread over the team, in one round with
/// the hub. All agents must make the same calls in the same order.
class TeamSolver {
 public:
  /// `block_size` is the number of rows for each pose. `agent` must outlive the object.
  TeamSolver(const AgentContext& agent, Slot slot, int block_size);

  Index block_size() const { return size_; }

  /// Returns whether set_compact_matrix() gives any robot a clustered summary.
  bool is_clustered() const { return agent_.totals.any_clustered && !exact_only_; }

  /// Makes all summaries exact, from the next matrix on.
  void use_exact_summaries() { exact_only_ = true; }

  /// Sends all later vectors in double precision.
  void use_double_precision() { stiff_ = true; }

  /// Sets A. It is factored and its summary uploaded by the next solve, at no cost in hops.
  void set_matrix(BlockMatrix matrix);

  /// Sets A as set_matrix() does, but robots with a dense Schur complement send clustered
  /// summaries. See Basis for `modes`.
  void set_compact_matrix(BlockMatrix matrix, Matrix modes);

  /// Sets A to the graph's Laplacian with `weights`, one for each edge, and sparsifies its
  /// summaries.
  void set_laplacian(std::span<const double> weights, const Sparsifier& sparsifier);

  /// Solves A x = b. `b` has a block of rows for each pose; those of ghosts are ignored. The round
  /// also replaces each of `sums` by its total over the team.
  ///
  /// Vectors and large summaries go in single precision. If the hub finds that too rough, they are
  /// sent again in double; if A is singular even then, its diagonal is raised until it is not.
  Solution solve(const Matrix& b, std::span<double> sums);

  /// Solves A x = b in double precision. Returns nullopt if A is not positive definite.
  std::optional<Solution> solve_if_definite(const Matrix& b, std::span<double> sums);

 private:
  std::optional<Solution> try_solve(const Matrix& b, std::span<double> sums);
  void factorise_and_summarise(v1::HubRequest& request);
  Matrix own_correction(const Matrix& condensed) const;

  const AgentContext& agent_;
  Slot slot_;
  Index size_;
  std::optional<BlockMatrix> matrix_;
  /// Set if the matrix is a Laplacian.
  std::optional<Sparsifier> sparsifier_;
  Basis basis_;
  Cholesky corner_;
  /// The inverse of the robot's own diagonal block of the clustered matrix.
  Matrix cluster_inverse_;
  bool exact_only_ = false;
  bool uploaded_ = false;
  bool corner_is_definite_ = false;
  /// Whether summaries go in double precision.
  bool needs_double_ = false;
  /// Whether vectors go in double precision.
  bool stiff_ = false;
};

}  // namespace covey
