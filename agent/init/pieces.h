#pragma once

// A robot's private edges cut its poses into connected pieces: one, unless its odometry has gaps.
// Each piece starts in a frame of its own, and the team then joins all robots' pieces along a tree.

#include <cstdint>
#include <span>
#include <vector>

#include "agent/init/public_poses.h"
#include "agent/local_graph.h"
#include "common/graph/spanning_tree.h"

namespace covey {

/// The pieces of a robot's graph, which are its connected components by private edges alone, and
/// their links to the neighbours' pieces.
class Pieces {
 public:
  /// An own piece and a neighbour's that share measurements.
  struct Link {
    int piece = 0;
    MemberId neighbour = 0;
    int far_piece = 0;
    /// The neighbour's piece in the frame of the own piece, from fit_frames().
    Pose piece_from_far;
    double variance = 0;
  };

  /// The graph must outlive the object.
  explicit Pieces(const LocalGraph& graph);

  /// Returns one pose of each piece, a public one if possible. Pieces with public poses come first.
  const std::vector<int>& roots() const { return chained_.roots; }
  int public_pieces() const { return public_pieces_; }

  /// Returns the own poses chained along a spanning tree of each piece; ghosts are at the identity.
  ///
  /// A piece's frame sits on its root, turned at random. So neither a frame on the wire nor a pose
  /// sent in that frame is a private pose or measurement.
  Poses chained_poses(std::uint64_t seed) const;

  /// Builds links() from the ghost poses and the tags that the neighbours have sent.
  void find_links(const Poses& poses, std::span<const SeparatorTag> tags);
  /// Fits the motion of every link again, to `poses`.
  void fit_links(const Poses& poses);

  const std::vector<Link>& links() const { return links_; }

  /// Returns an own pose's piece. For a ghost, returns the number of pieces plus the index of a
  /// link to the ghost's piece.
  int frame_of(int pose) const { return chained_.tree[pose]; }

 private:
  const LocalGraph& graph_;
  ChainedFrames chained_;
  int public_pieces_ = 0;
  std::vector<Link> links_;
  std::vector<std::size_t> link_of_shared_edge_;
};

}  // namespace covey
