#include "agent/peer/team_components.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "agent/peer/flood.h"

namespace covey {
namespace {

/// Each component's source takes the next number, in order of member id, and floods it.
std::vector<Matrix> flood_numbers(const AgentContext& agent) {
  const auto unchanged = [](const Pieces::Link&, const Matrix& value) { return value; };
  std::vector<Matrix> numbers(agent.pieces.roots().size(), Matrix::Zero(1, 1));
  std::vector<int> sources = flood(agent, numbers, unchanged).sources;
  std::erase_if(sources, [&](int piece) { return piece >= agent.pieces.public_pieces(); });

  std::vector<double> counts(agent.comm.team().roster().size());
  counts[agent.graph.member_id] = static_cast<double>(sources.size());
  agent.comm.add_up(counts);
  double next = std::accumulate(counts.begin(), counts.begin() + agent.graph.member_id, 0.0);
  for (const int piece : sources) numbers[piece](0, 0) = next++;
  return flood(agent, numbers, unchanged).values;
}

}  // namespace

TeamComponents::TeamComponents(const AgentContext& agent)
    : agent_(agent), of_frame_(agent.pieces.roots().size() + agent.pieces.links().size()) {
  constexpr double kMaxComponents = 1e4;
  const auto is_public = [&](int pose) { return pose >= agent.graph.interior; };
  std::array shared{static_cast<double>(std::ranges::count_if(agent.anchors, is_public))};
  agent.comm.add_up(shared);
  wire::require(
      shared[0] >= std::min(agent.pieces.public_pieces(), 1) && shared[0] <= kMaxComponents,
      "The team counts more than 10,000 parts of its graph that span robots, or too few");
  count_ = shared_ = static_cast<int>(shared[0]);

  if (shared_ > 1) {
    std::ranges::transform(flood_numbers(agent), of_frame_.begin(), [&](const Matrix& number) {
      return static_cast<int>(std::clamp(number(0, 0), 0.0, shared_ - 1.0));
    });
  }
  for (std::size_t piece = agent.pieces.public_pieces(); piece < agent.pieces.roots().size();
       ++piece) {
    of_frame_[piece] = count_++;
  }
}

void TeamComponents::add_up(Matrix& terms) const {
  agent_.comm.add_up(entries(terms).first(terms.rows() * shared_));
}

}  // namespace covey
