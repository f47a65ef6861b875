#pragma once

// Runs LARPG in a team of threads.

#include <cstdint>
#include <vector>

#include "agent/larpg/larpg.h"
#include "server/larpg/hub.h"

namespace covey {

struct TeamRun {
  Outcome outcome;
  /// Each agent's share at its final estimate, and all of them joined.
  std::vector<Scene> shares;
  Estimate estimate;
  /// The hub's result.
  std::vector<Landmark> shared;
  /// After each iteration.
  std::vector<double> costs;
  std::uint32_t hops = 0;
  std::uint64_t uploaded = 0;
  std::uint64_t downloaded = 0;
};

class CostLog : public Observer {
 public:
  void begin_phase(std::string_view /*name*/) override {}
  void step() override {}
  void iteration(double cost, double /*gradient_norm*/) override { costs.push_back(cost); }

  std::vector<double> costs;
};

/// Agents named r0, r1, ... and a server.
Roster roster_with_server(std::size_t agents);

TeamRun run_team(std::vector<Scene> shares, const LarpgOptions& options);
TeamRun run_team(const Scene& scene, int agents, const LarpgOptions& options);

}  // namespace covey
