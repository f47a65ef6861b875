#include "agent/robust/solve_inliers.h"

#include <array>
#include <utility>
#include <vector>

#include "agent/peer/exchange.h"
#include "agent/robust/kept_edges.h"

namespace covey {

Outcome solve_inliers(const Share& share, const AgentContext& agent, const SolveOptions& options,
                      Stage& stage) {
  constexpr int kMaxSolves = 8;
  std::vector<bool> is_outlier = own_outliers(share, stage);
  for (int attempt = 0; attempt < kMaxSolves; ++attempt) {
    const KeptEdges kept(share, agent, stage, is_outlier);
    Outcome outcome = stage.optimise_on(kept.share(), kept.penalty(), agent, options);
    exchange_poses(agent, stage.poses);
    const std::vector<bool> before = std::exchange(is_outlier, own_outliers(share, stage));
    std::array changes{is_outlier == before ? 0.0 : 1.0};
    agent.comm.add_up(changes);
    if (changes[0] > 0) continue;
    if (outcome.lower_bound || outcome.eigenvalue) {
      outcome.reason += " That covers the kept edges only, and not the choice of them.";
    }
    return outcome;
  }
  return {Status::kConverged, "The cost stopped falling, but a few loop closures stayed in doubt."};
}

}  // namespace covey
