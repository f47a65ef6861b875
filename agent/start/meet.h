#pragma once

#include <cstdint>

#include "agent/robot.h"

namespace covey {

/// The first three hops of a run: neighbours swap public poses, and the hub anchors the team.
///
/// If `poses` is empty it becomes the spanning-tree estimate, in the team's frame. Otherwise its
/// own poses stay as they are. Either way it gains the ghosts.
Robot meet_team(const LocalGraph& graph, Radio& radio, std::uint64_t seed, Poses& poses);

}  // namespace covey
