#pragma once

#include <span>

#include "agent/context.h"
#include "agent/options.h"

namespace covey {

/// Returns the block sparsity pattern that all matrices on `graph` have: a block row for each pose.
BlockPattern pattern_of(const LocalGraph& graph);

/// Performs the first step of every solve, and returns the agent's context: neighbours exchange
/// public poses, and the team agrees on one frame and its anchors. With a hub that takes three
/// hops.
///
/// If `poses` is empty it becomes the spanning-tree estimate, in the team's frame. Otherwise its
/// own poses stay as they are. Either way it gains the ghosts. `sums` are totalled over the team in
/// the same exchange.
AgentContext align_team(const LocalGraph& graph, Communicator& comm, const SolveOptions& options,
                        Poses& poses, std::span<double> sums = {});

/// Moves the robots' pieces (see pieces.h) rigidly into one frame again, after `poses` have
/// improved. `aligned` is the context from align_team().
void realign(const AgentContext& aligned, const SolveOptions& options, Poses& poses);

}  // namespace covey
