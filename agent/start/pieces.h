#pragma once

// A robot's private edges cut its poses into connected pieces: one, unless its odometry has gaps.
// Each piece starts in a frame of its own, and the team then joins all robots' pieces along a tree.

#include <cstdint>
#include <span>
#include <vector>

#include "agent/local_graph.h"
#include "agent/start/greeting.h"
#include "common/graph/spanning_tree.h"

namespace covey {

class Pieces {
 public:
  /// An own piece and a neighbour's that share measurements.
  struct Link {
    int piece = 0;
    Rank neighbour = 0;
    int far_piece = 0;
    /// Between their frames, as fit_frames() finds it.
    Pose piece_from_far;
    double variance = 0;
  };

  /// The graph must outlive the object.
  explicit Pieces(const LocalGraph& graph);

  /// One pose of each piece, public if it has any. Those that have come first.
  const std::vector<int>& roots() const { return chained_.roots; }
  int public_pieces() const { return public_pieces_; }

  /// The own poses chained along a spanning tree of each piece; ghosts at the identity.
  ///
  /// A piece's frame sits on its root, turned at random. So neither a frame on the wire nor a pose
  /// sent in that frame is a private pose or measurement.
  Poses chained_poses(std::uint64_t seed) const;

  /// From the poses and tags that the neighbours have sent.
  void find_links(const Poses& poses, std::span<const SeparatorTag> tags);
  /// Finds the motions of those links afresh.
  void fit_links(const Poses& poses);

  const std::vector<Link>& links() const { return links_; }

  /// An own pose's piece. For a ghost, the number of pieces plus a link that leads to its piece.
  int frame_of(int pose) const { return chained_.tree[pose]; }

 private:
  const LocalGraph& graph_;
  ChainedFrames chained_;
  int public_pieces_ = 0;
  std::vector<Link> links_;
  std::vector<std::size_t> link_of_shared_edge_;
};

}  // namespace covey
