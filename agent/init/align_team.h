#pragma once

#include <span>

#include "agent/context.h"
#include "agent/options.h"

namespace covey {

/// Of every matrix on the graph.
BlockPattern pattern_of(const LocalGraph& graph);

/// How every run begins: neighbours swap public poses, and the team is aligned and anchored. With a
/// hub that takes three hops.
///
/// If `poses` is empty it becomes the spanning-tree estimate, in the team's frame. Otherwise its
/// own poses stay as they are. Either way it gains the ghosts. The caller's `sums` are added up on
/// the way.
AgentContext align_team(const LocalGraph& graph, Communicator& comm, const SolveOptions& options,
                        Poses& poses, std::span<double> sums = {});

/// Aligns the pieces once more, from poses that have been improved.
void realign(const AgentContext& met, const SolveOptions& options, Poses& poses);

}  // namespace covey
