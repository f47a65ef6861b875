#pragma once

#include <span>
#include <vector>

#include "common/geometry/pose.h"

namespace covey {

/// A measured transform between two frames: `relative` is frame `to` as seen from frame `from`.
struct FrameLink {
  int from = 0;
  int to = 0;
  Pose relative;
  /// The variance of the rotation, which adds up along a path.
  double variance = 1;
};

/// A spanning forest of frames, and the poses that composing its links gives them.
struct ChainedFrames {
  /// Each frame's pose relative to the root of its tree.
  std::vector<Pose> poses;
  /// For each frame, the index in `roots` of its tree.
  std::vector<int> tree;
  std::vector<int> roots;
};

/// Composes links along the paths of least variance from one root in each connected component.
/// The root is the component's first frame, counting from `first_root` and wrapping round.
ChainedFrames chain_frames(int frames, std::span<const FrameLink> links, int first_root = 0);

}  // namespace covey
