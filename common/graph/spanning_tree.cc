#include "common/graph/spanning_tree.h"

#include "common/graph/shortest_paths.h"

namespace covey {

ChainedFrames chain_frames(int frames, std::span<const FrameLink> links, int first_root) {
  std::vector<ShortestPaths::Link> lengths;
  lengths.reserve(links.size());
  for (const FrameLink& link : links) lengths.push_back({link.from, link.to, link.variance});
  ShortestPaths paths(frames, lengths);

  ChainedFrames chained{std::vector<Pose>(frames), std::vector<int>(frames, -1)};
  for (int count = 0; count < frames; ++count) {
    const int root = (first_root + count) % frames;
    if (chained.tree[root] >= 0) continue;
    for (const auto [frame, last_link] : paths.add_source(root)) {
      chained.tree[frame] = static_cast<int>(chained.roots.size());
      if (last_link < 0) continue;
      const FrameLink& link = links[last_link];
      chained.poses[frame] = link.to == frame ? chained.poses[link.from] * link.relative
                                              : chained.poses[link.to] * inverse(link.relative);
    }
    chained.roots.push_back(root);
  }
  return chained;
}

}  // namespace covey
