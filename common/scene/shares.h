#pragma once

// A robot's share of a scene is a scene too: its own frames and their observations, with the lenses
// and landmarks that those use. Ids tell which are the same across shares.

#include <vector>

#include "common/scene/scene.h"

namespace covey {

/// Returns the default number of robots: five, or one for each frame if there are fewer.
int default_team_size(const Scene& scene);

/// Splits `scene` into one share for each robot. The frames are cut, in order, into equal runs,
/// with the remainder in the last share. Unused lenses and landmarks go to the first. Throws
/// InputError unless there is a frame for each robot.
std::vector<Scene> make_shares(const Scene& scene, int robots);

/// Joins `shares` into one scene. A lens or landmark that several have is taken from the first.
/// Throws InputError if their kinds differ, or two have the same frame.
Scene join_shares(const std::vector<Scene>& shares);

}  // namespace covey
