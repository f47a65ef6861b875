#pragma once

// A robot's share of a scene is a scene too: its own frames and their observations, with the lenses
// and landmarks that those use. Ids tell which are the same across shares.

#include <vector>

#include "common/scene/scene.h"

namespace covey {

/// Five robots, or one for each frame if there are fewer.
int default_team_size(const Scene& scene);

/// Cuts the frames, in order, into equal runs; the remainder goes to the last. What nobody uses
/// goes to the first. Throws InputError unless there is a frame for each robot.
std::vector<Scene> make_shares(const Scene& scene, int robots);

/// The scene that these are shares of. Of several copies of a lens or a landmark, the first counts.
/// Throws InputError if their kinds differ, or two have the same frame.
Scene join_shares(const std::vector<Scene>& shares);

}  // namespace covey
