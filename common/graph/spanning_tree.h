#pragma once

#include <span>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// Frame `to`, as seen from frame `from`.
struct FrameLink {
  int from = 0;
  int to = 0;
  Pose relative;
  /// Of the rotation. It adds up along a path.
  double variance = 1;
};

struct ChainedFrames {
  /// Each frame, as seen from the root of its tree.
  std::vector<Pose> poses;
  /// Each frame's tree. They count from 0, in the order of their roots.
  std::vector<int> tree;
  std::vector<int> roots;
};

/// Composes links along the paths of least variance from one root in each connected component.
/// The root is the component's first frame, counting from `first_root` and wrapping round.
ChainedFrames chain_frames(int frames, std::span<const FrameLink> links, int first_root = 0);

}  // namespace covey
