#pragma once

#include "agent/context.h"
#include "agent/init/translations.h"
#include "agent/options.h"
#include "common/graph/share.h"

namespace covey {

/// Returns the poses to pass to align_team(): the share's vertices if `init` is kInput, and
/// otherwise an empty list. Throws InputError if a vertex is needed and missing.
Poses given_poses(const Share& share, const LocalGraph& graph, Init init);

/// Returns the initial estimate that `options.init` selects, lifted to the method's first rank.
/// `poses` come from align_team().
///
/// Two-stage initialisation averages the rotations, then solves for the translations (Tian, 2023
/// thesis, chapter 8). It goes by way of the chordal rotations if the tree has drifted so far that
/// averaging could settle on a twisted solution. For the methods that average rotations themselves,
/// kAuto is the tree, or in that case the chordal rotations.
Lifted initialise(const AgentContext& agent, const SolveOptions& options,
                  TranslationSolver& translations, Poses poses);

/// Returns the estimate of initialise() as poses, with translations that suit the rotations even if
/// the method needs none.
Poses initial_poses(const AgentContext& agent, SolveOptions options, Poses poses);

}  // namespace covey
