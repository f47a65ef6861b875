#include "agent/linear/team_solver.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "agent/linear/assemble.h"
#include "agent/peer/exchange.h"
#include "common/wire/conductances.h"
#include "common/wire/numbers.h"

namespace covey {
namespace {

/// A summary of at most this many numbers goes in double precision: a retry would cost more.
constexpr std::size_t kSmallSummary = 4096;

constexpr double kFirstDamping = 1e-14;
constexpr double kDampingGrowth = 100;
/// The structures of Laplacians have ids from here on, by slot. Those below are the Reductions'.
constexpr int kFirstSparseId = 2;

void write_structure(const LocalGraph& graph, const Reduction& reduction,
                     const BlockPattern& pattern, v1::Structure& message) {
  for (std::size_t k = 0; k < graph.neighbours.size(); ++k) {
    v1::ForeignNodes& foreign = *message.add_foreign();
    foreign.set_owner(graph.neighbours[k].member_id);
    wire::write_steps(reduction.foreign[k], -1, *foreign.mutable_steps());
  }
  for (int j = 0; j < reduction.own_nodes; ++j) {
    const std::span<const int> below = pattern.column(j).subspan(1);
    message.add_counts(below.size());
    wire::write_steps(below, j, *message.mutable_steps());
  }
}

void write_laplacian(const AgentContext& agent, Slot slot, const SparseSummary& summary,
                     v1::Summary& message) {
  message.set_structure_id(kFirstSparseId + static_cast<int>(slot));
  write_structure(agent.graph, agent.exact, summary.pattern, *message.mutable_structure());
  wire::write_conductances(summary.weights, summary.is_exact, *message.mutable_laplacian());
}

/// Returns the inverse of a clustered summary's block on the robot's own nodes, which is dense.
Matrix invert_own_block(const BlockMatrix& summary) {
  const Index size = summary.block_size();
  const Index rows = summary.pattern().columns() * size;
  Matrix block = Matrix::Zero(rows, rows);
  for (int j = 0; j < summary.pattern().columns(); ++j) {
    block.block(j * size, j * size, rows - j * size, size) =
        summary.panel(j).topRows(rows - j * size);
  }
  return block.llt().solve(Matrix::Identity(rows, rows));
}

}  // namespace

TeamSolver::TeamSolver(const AgentContext& agent, Slot slot, int block_size)
    : agent_(agent),
      slot_(slot),
      size_(block_size),
      basis_(agent.exact, block_size),
      corner_(agent.pattern, agent.ordering, block_size) {}

void TeamSolver::set_matrix(BlockMatrix matrix) {
  matrix_ = std::move(matrix);
  basis_ = Basis(agent_.exact, size_);
  sparsifier_.reset();
  uploaded_ = false;
}

void TeamSolver::set_compact_matrix(BlockMatrix matrix, Matrix modes) {
  set_matrix(std::move(matrix));
  if (is_clustered()) basis_ = Basis(agent_.compact, size_, std::move(modes));
}

void TeamSolver::set_laplacian(std::span<const double> weights, const Sparsifier& sparsifier) {
  if (agent_.totals.pins > 0) {
    // With springs to the ground it is no Laplacian.
    BlockMatrix matrix =
        anchored_laplacian(agent_, [&, k = 0](const Edge&) mutable { return weights[k++]; });
    fill_unmeasured(agent_, matrix);
    return set_matrix(std::move(matrix));
  }
  set_matrix(own_laplacian(agent_, weights));
  sparsifier_ = sparsifier;
}

Solution TeamSolver::solve(const Matrix& b, std::span<double> sums) {
  const std::vector<double> terms(sums.begin(), sums.end());
  for (double damping = kFirstDamping; damping < 1;) {
    const bool was_stiff = stiff_;
    if (std::optional<Solution> solution = try_solve(b, sums)) return std::move(*solution);
    std::ranges::copy(terms, sums.begin());
    if (stiff_ != was_stiff) continue;
    uploaded_ = false;
    if (std::exchange(needs_double_, true)) {
      if (matrix_) matrix_->raise_diagonal(damping);
      damping *= kDampingGrowth;
    }
  }
  throw std::runtime_error("The team's linear system could not be factored");
}

std::optional<Solution> TeamSolver::solve_if_definite(const Matrix& b, std::span<double> sums) {
  needs_double_ = stiff_ = true;
  return try_solve(b, sums);
}

std::optional<Solution> TeamSolver::try_solve(const Matrix& b, std::span<double> sums) {
  const LocalGraph& graph = agent_.graph;
  const Reduction& reduction = basis_.reduction();
  v1::HubRequest request;
  if (!uploaded_) factorise_and_summarise(request);

  Matrix x = b;
  substitute_forward(corner_.interior(), x);
  const Matrix condensed = x.middleRows(graph.interior * size_, graph.public_poses() * size_);
  std::vector<double> terms(sums.begin(), sums.end());
  terms.push_back(x.topRows(graph.interior * size_).squaredNorm());

  // From here on the separators' rows of x gather the solution, beginning with the second level.
  x.bottomRows(graph.separators() * size_).setZero();
  if (reduction.is_clustered()) {
    const auto correction = [&] { return x.middleRows(graph.interior * size_, condensed.rows()); };
    correction() = own_correction(condensed);
    if (!stiff_) round_public_rows(graph, size_, x);
    send_rows(agent_, size_, x);
    terms.back() += condensed.cwiseProduct(correction()).sum();
  }

  const Matrix right_side = basis_.restrict(condensed);
  v1::LinearRequest& linear = *request.mutable_linear();
  linear.set_system(static_cast<std::uint32_t>(slot_));
  linear.set_columns(b.cols());
  wire::write_numbers(
      entries(right_side),
      stiff_ ? wire::Precision::kDouble : wire::narrowest_precision(entries(right_side)),
      *linear.mutable_right_side());
  const v1::HubReply reply = agent_.comm.ask(request, terms);
  std::copy_n(terms.begin(), sums.size(), sums.begin());

  for (const Neighbour& neighbour : graph.neighbours) {
    if (!reduction.of_separator[neighbour.first_ghost - graph.interior].is_cluster) continue;
    receive_rows(agent_, neighbour, size_, x);
  }
  stiff_ = stiff_ || reply.linear().status() == v1::LinearReply::STIFF;
  if (reply.linear().status() != v1::LinearReply::SOLVED || !corner_is_definite_) {
    return std::nullopt;
  }

  Matrix on_nodes(reduction.nodes * size_, b.cols());
  wire::from_peer("The hub", [&] {
    wire::require(std::isfinite(reply.linear().energy()), "a number is not finite");
    wire::read_numbers(reply.linear().solution(), entries(on_nodes));
  });
  x.bottomRows(graph.separators() * size_) += basis_.extend(on_nodes, graph.separators());
  substitute_backward(corner_.interior(), x);
  return Solution{std::move(x), terms.back() + reply.linear().energy()};
}

void TeamSolver::factorise_and_summarise(v1::HubRequest& request) {
  const Reduction& reduction = basis_.reduction();
  v1::Summary& message = *request.mutable_linear()->mutable_summary();
  message.set_block_size(size_);
  uploaded_ = true;
  if (matrix_ && sparsifier_) {
    corner_.factorise_nearest(*matrix_);
    corner_is_definite_ = true;
    return write_laplacian(agent_, slot_,
                           {agent_, basis_.summarise(agent_, *matrix_, corner_), *sparsifier_},
                           message);
  }

  message.set_structure_id(reduction.id);
  if (agent_.comm.is_new_structure(reduction.id)) {
    write_structure(agent_.graph, reduction, reduction.pattern, *message.mutable_structure());
  }
  corner_is_definite_ = matrix_ && corner_.factorise(*matrix_);
  if (!matrix_ || !corner_is_definite_) {
    message.set_indefinite(true);
    return;
  }

  const BlockMatrix summary = basis_.summarise(agent_, *matrix_, corner_);
  if (reduction.is_clustered()) cluster_inverse_ = invert_own_block(summary);
  const std::vector<double> packed = summary.packed();
  const bool in_double = needs_double_ || packed.size() <= kSmallSummary;
  wire::write_numbers(packed,
                      in_double ? wire::Precision::kDouble : wire::narrowest_precision(packed),
                      *message.mutable_values());
}

/// Returns (inv(S) - P inv(P' S P) P') g, on the robot's own block of S.
Matrix TeamSolver::own_correction(const Matrix& condensed) const {
  if (!corner_is_definite_) return Matrix::Zero(condensed.rows(), condensed.cols());
  Matrix x = Matrix::Zero(agent_.graph.own * size_, condensed.cols());
  x.bottomRows(condensed.rows()) = condensed;
  substitute_forward(corner_.separators(), x);
  substitute_backward(corner_.separators(), x);
  const Matrix covered = cluster_inverse_.lazyProduct(basis_.restrict(condensed));
  return x.bottomRows(condensed.rows()) - basis_.extend(covered, agent_.graph.public_poses());
}

}  // namespace covey
