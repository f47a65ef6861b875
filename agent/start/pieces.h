#pragma once

// A robot's private edges cut its poses into connected pieces: one, unless its odometry has gaps.
// Each piece starts in a frame of its own. The hub then joins all robots' pieces along a tree.

#include <span>
#include <vector>

#include "agent/local_graph.h"
#include "agent/start/greeting.h"
#include "common/graph/spanning_tree.h"

namespace covey {

namespace v1 {
class AlignReply;
class AlignRequest;
}  // namespace v1

class Pieces {
 public:
  /// The graph must outlive the object.
  explicit Pieces(const LocalGraph& graph);

  int of_pose(int own_pose) const { return chained_.tree[own_pose]; }

  /// The own poses chained along a spanning tree of each piece; ghosts at the identity.
  ///
  /// A piece's frame sits on a public pose, turned at random. So neither a frame that the hub
  /// returns nor a pose sent in that frame is a private pose or measurement.
  Poses chained_poses(std::uint64_t seed) const;

  /// Tells where each neighbouring piece lies, on average over the edges that lead to it.
  void write_links(const Poses& poses, std::span<const SeparatorTag> tags,
                   v1::AlignRequest& request);

  /// Carries all poses, ghosts too, from their pieces' frames to the team's.
  void move_to_team_frame(const v1::AlignReply& reply, Poses& poses) const;

  /// The roots of the pieces that the hub chose, and of those that touch no other robot.
  std::vector<int> anchors(const v1::AlignReply& reply) const;

 private:
  const LocalGraph& graph_;
  ChainedFrames chained_;
  /// The pieces with a public pose come first.
  int public_pieces_ = 0;
  int links_ = 0;
  /// For each ghost, a link that leads to its piece.
  std::vector<int> link_of_ghost_;
};

}  // namespace covey
