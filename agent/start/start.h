#pragma once

#include <cstdint>

#include "agent/options.h"
#include "agent/robot.h"
#include "agent/start/translations.h"
#include "common/graph/share.h"

namespace covey {

/// The poses that a robot brings to meet_team(): the input's, random ones, or else none.
/// Throws InputError if the input is asked for and lacks one.
Poses first_guess(const Share& share, const LocalGraph& graph, Init init, std::uint64_t seed);

/// Turns the estimate of meet_team() into the start that `init` names. The two-stage start averages
/// the rotations, then solves for the translations (Tian, 2023 thesis, chapter 8).
///
/// Returns whether the rotations came by way of the chordal relaxation. The two-stage start takes
/// that way too if the tree has drifted so far that averaging could settle on a twisted solution.
bool improve_start(const Robot& robot, TranslationSolver& translations, Init init, Poses& poses);

}  // namespace covey
