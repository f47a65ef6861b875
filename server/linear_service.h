#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "common/team/roster.h"
#include "covey/v1/rounds.pb.h"
#include "server/separator_graph.h"
#include "server/separator_system.h"

namespace covey {

/// The hub's half of the team's linear solver. It keeps the structures and the factored matrices
/// that the agents have uploaded, and knows nothing of what they mean.
class LinearService {
 public:
  explicit LinearService(const Roster& roster) : roster_(roster) {}

  /// Serves one round of linear solves. Requests and replies are indexed by member id.
  std::vector<v1::LinearReply> answer(std::span<const v1::LinearRequest* const> requests);

 private:
  void replace_system(std::span<const v1::LinearRequest* const> requests);
  const SeparatorGraph& graph_of(std::span<const v1::Summary* const> summaries);

  const Roster& roster_;
  std::map<std::uint32_t, SeparatorGraph> graphs_;
  std::map<std::uint32_t, std::unique_ptr<SeparatorSystem>> systems_;
};

}  // namespace covey
