#pragma once

#include "agent/options.h"
#include "common/graph/pose_graph.h"
#include "common/report/merge.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Solves `graph` with a team of threads on an ideal network in memory. Each robot gets a run of
/// consecutive poses. The report's byte counts cover payloads only. Throws InputError if the graph
/// does not suit the number of robots or the options, and std::runtime_error if the team fails.
Result solve_in_process(const PoseGraph& graph, int robots, const SolveOptions& options = {},
                        Topology topology = Topology::kPeer);

Result solve_in_process(const PoseGraph& graph, const TeamPlan& plan);

}  // namespace covey
