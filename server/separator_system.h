#pragma once

#include <span>
#include <vector>

#include "common/linalg/cholesky.h"
#include "common/team/roster.h"
#include "covey/v1/rounds.pb.h"
#include "server/separator_graph.h"

namespace covey {

/// One of the hub's matrices on the team's public poses, assembled from the agents' summaries
/// (their Schur complements) and factored. Summaries, requests and replies are indexed by member
/// id.
class SeparatorSystem {
 public:
  /// The references must outlive the object.
  SeparatorSystem(const Roster& roster, const SeparatorGraph& graph, int block_size);

  bool is_on(const SeparatorGraph& graph) const { return &graph == &graph_; }
  int block_size() const { return block_size_; }

  void factorise(std::span<const v1::Summary* const> summaries);

  std::vector<v1::LinearReply> solve(std::span<const v1::LinearRequest* const> requests);

 private:
  void factorise_laplacian(std::span<const v1::Summary* const> summaries);
  Matrix read_right_side(std::span<const v1::LinearRequest* const> requests) const;

  const Roster& roster_;
  const SeparatorGraph& graph_;
  int block_size_;
  Cholesky cholesky_;
  bool definite_ = false;
  bool stiff_ = false;
  Eigen::VectorXd diagonal_;
  /// 1 for the rows that came in single precision, until the first solve.
  Eigen::VectorXd is_rounded_;
};

}  // namespace covey
