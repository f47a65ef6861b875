#pragma once

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/options.h"
#include "common/graph/share.h"

namespace covey {

/// The poses that a robot brings to align_team(): the input's if the start is to be that, or else
/// none. Throws InputError if the input lacks one.
Poses given_poses(const Share& share, const LocalGraph& graph, Init init);

/// The start that the options name, from the poses of align_team(), at the method's first rank.
///
/// The two-stage start averages the rotations, then solves for the translations (Tian, 2023 thesis,
/// chapter 8). It goes by way of the chordal rotations if the tree has drifted so far that
/// averaging could settle on a twisted solution. For the methods that average rotations themselves,
/// kAuto is the tree, or in that case the chordal rotations.
Lifted initialise(const AgentContext& agent, const SolveOptions& options,
                  TranslationSolver& translations, Poses poses);

/// The same as poses, with translations to suit the rotations whatever the method.
Poses initial_poses(const AgentContext& agent, SolveOptions options, Poses poses);

}  // namespace covey
