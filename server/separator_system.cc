#include "server/separator_system.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/linalg/sparsify.h"
#include "common/wire/conductances.h"
#include "common/wire/message.h"
#include "common/wire/numbers.h"
#include "server/parts.h"

namespace covey {
namespace {

constexpr std::uint32_t kMaxColumns = 16;

/// How much of a solution's energy may be rounding error before single precision is refused.
constexpr double kTolerableError = 0.02;

/// How much of the energy may come from rounding the solution itself. The limit is lower because it
/// is a warning sign: rounding the right side harms soft directions, which the hub cannot see.
constexpr double kTolerableVectorError = 1e-4;

constexpr double kSingleEpsilon = std::numeric_limits<float>::epsilon();

}  // namespace

SeparatorSystem::SeparatorSystem(const Roster& roster, const SeparatorGraph& graph, int block_size)
    : roster_(roster),
      graph_(graph),
      block_size_(block_size),
      cholesky_(graph.pattern, graph.ordering, block_size) {}

void SeparatorSystem::factorise(std::span<const v1::Summary* const> summaries) {
  definite_ = false;
  diagonal_.resize(Index{graph_.pattern.columns()} * block_size_);
  is_rounded_.setZero(diagonal_.size());
  if (std::ranges::any_of(summaries, &v1::Summary::indefinite)) return;
  if (summaries.front()->has_laplacian()) return factorise_laplacian(summaries);

  BlockMatrix matrix(graph_.pattern, block_size_);
  std::vector<double> packed;
  for_each_agent(roster_, [&](MemberId agent) {
    const v1::Summary& summary = *summaries[agent];
    const int first = graph_.first_node[agent];
    const int last = graph_.first_node[agent + 1];
    packed.resize(matrix.packed_size(first, last));
    wire::read_numbers(summary.values(), packed);
    matrix.unpack(first, last, packed);
    for (int j = first; j < last; ++j) {
      const Index row = j * matrix.block_size();
      diagonal_.segment(row, block_size_) = matrix.panel(j).diagonal();
      is_rounded_.segment(row, block_size_).setConstant(summary.values().singles().empty() ? 0 : 1);
    }
  });
  definite_ = cholesky_.factorise(matrix);
}

void SeparatorSystem::factorise_laplacian(std::span<const v1::Summary* const> summaries) {
  const BlockPattern& pattern = graph_.pattern;
  std::vector<Conductance> edges;
  for_each_agent(roster_, [&](MemberId agent) {
    const int first = graph_.first_node[agent];
    const int last = graph_.first_node[agent + 1];
    const std::vector<double> weights =
        wire::read_conductances(summaries[agent]->laplacian(),
                                pattern.starts[last] - pattern.starts[first] - (last - first));
    auto weight = weights.begin();
    for (int j = first; j < last; ++j) {
      for (const int row : pattern.column(j).subspan(1)) edges.push_back({j, row, *weight++});
    }
  });
  BlockMatrix matrix = grounded_laplacian(pattern, edges);
  for (int j = 0; j < pattern.columns(); ++j) diagonal_(j) = matrix.panel(j)(0, 0);
  cholesky_.factorise_nearest(std::move(matrix));
  definite_ = true;
}

std::vector<v1::LinearReply> SeparatorSystem::solve(
    std::span<const v1::LinearRequest* const> requests) {
  std::vector<v1::LinearReply> replies(roster_.size());
  const auto refuse = [&](v1::LinearReply::Status status) {
    for (v1::LinearReply& reply : replies) reply.set_status(status);
    return replies;
  };
  if (!definite_) return refuse(v1::LinearReply::INDEFINITE);

  stiff_ = stiff_ || std::ranges::any_of(requests, [](const v1::LinearRequest* request) {
             return !request->right_side().doubles().empty();
           });
  const Matrix right_side = read_right_side(requests);
  Matrix solution = right_side;
  cholesky_.solve(solution);
  const double energy = right_side.cwiseProduct(solution).sum();
  if (!std::isfinite(energy)) return refuse(v1::LinearReply::INDEFINITE);

  // In an ill-conditioned system the terms S_ii x_i^2 dwarf the energy, which is their remainder.
  // Rounding S moves each by a random part of epsilon, and rounding x adds epsilon squared of each.
  const Eigen::VectorXd terms = diagonal_.cwiseProduct(solution.rowwise().squaredNorm());
  if (kSingleEpsilon * terms.cwiseProduct(is_rounded_).norm() > kTolerableError * energy) {
    return refuse(v1::LinearReply::IMPRECISE);
  }
  if (!stiff_ && kSingleEpsilon * kSingleEpsilon * terms.sum() > kTolerableVectorError * energy) {
    stiff_ = true;
    return refuse(v1::LinearReply::STIFF);
  }
  is_rounded_.setZero();  // A matrix that has been used cannot be taken back.

  // One precision for all, so that every copy of a pose takes exactly the same step.
  const wire::Precision precision =
      stiff_ ? wire::Precision::kDouble : wire::narrowest_precision(entries(solution));
  for (MemberId agent = 0; agent < roster_.size(); ++agent) {
    const Matrix part = rows_of(solution, block_size_, graph_.wanted[agent]);
    wire::write_numbers(entries(part), precision, *replies[agent].mutable_solution());
    replies[agent].set_energy(energy);
  }
  return replies;
}

Matrix SeparatorSystem::read_right_side(std::span<const v1::LinearRequest* const> requests) const {
  const std::uint32_t columns = requests.front()->columns();
  wire::require(columns <= kMaxColumns, "a right side has too many columns");
  const Index size = block_size_;
  Matrix right_side(graph_.first_node.back() * size, columns);
  for_each_agent(roster_, [&](MemberId agent) {
    const int first = graph_.first_node[agent];
    Matrix part((graph_.first_node[agent + 1] - first) * size, columns);
    wire::read_numbers(requests[agent]->right_side(), entries(part));
    right_side.middleRows(first * size, part.rows()) = part;
  });
  return right_side;
}

}  // namespace covey
