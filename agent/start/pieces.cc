#include "agent/start/pieces.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"

namespace covey {
namespace {

/// The transform between two pieces' frames that best fits the edges between them.
class FrameFit {
 public:
  /// One pose, as seen from each of the two frames.
  void add(const Pose& in_mine, const Pose& in_theirs, double weight) {
    rotation_ += weight * in_mine.rotation * in_theirs.rotation.transpose();
    my_position_ += weight * in_mine.translation;
    their_position_ += weight * in_theirs.translation;
    weight_ += weight;
  }

  Pose mine_from_theirs(int dimension) const {
    const Matrix3 rotation = nearest_rotation(rotation_, dimension);
    return {rotation, (my_position_ - rotation * their_position_) / weight_};
  }

  /// Within the range of single precision, in which it travels.
  double variance() const { return std::min(1 / weight_, 1e30); }

 private:
  Matrix3 rotation_ = Matrix3::Zero();
  Vector3 my_position_ = Vector3::Zero();
  Vector3 their_position_ = Vector3::Zero();
  double weight_ = 0;
};

}  // namespace

Pieces::Pieces(const LocalGraph& graph) : graph_(graph) {
  std::vector<FrameLink> links;
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge))
      links.push_back({edge.from, edge.to, edge.relative, 1 / edge.kappa});
  }
  chained_ = chain_frames(graph.own, links, graph.interior);
  public_pieces_ = static_cast<int>(
      std::ranges::count_if(chained_.roots, [&](int root) { return root >= graph.interior; }));
}

Poses Pieces::chained_poses(std::uint64_t seed) const {
  Random random(seed);
  Poses frames(chained_.roots.size());
  for (int piece = 0; piece < public_pieces_; ++piece) {
    frames[piece].rotation = random.rotation(graph_.dimension);
  }
  Poses poses(graph_.size());
  for (int pose = 0; pose < graph_.own; ++pose) {
    poses[pose] = frames[frame_of(pose)] * chained_.poses[pose];
  }
  return poses;
}

void Pieces::find_links(const Poses& poses, std::span<const SeparatorTag> tags) {
  std::map<std::tuple<int, Rank, int>, std::size_t> link_between;
  std::vector<FrameFit> fits;
  chained_.tree.resize(graph_.size());
  for (const Edge& edge : graph_.edges) {
    if (graph_.is_private(edge)) continue;
    const auto [mine, ghost] = std::minmax(edge.from, edge.to);
    const Link link{frame_of(mine), graph_.neighbours[graph_.neighbour_of(ghost)].rank,
                    tags[ghost - graph_.interior].piece};
    const auto [entry, is_new] =
        link_between.try_emplace({link.piece, link.neighbour, link.far_piece}, links_.size());
    if (is_new) {
      links_.push_back(link);
      fits.emplace_back();
    }
    const Pose mine_from_ghost = ghost == edge.to ? edge.relative : inverse(edge.relative);
    fits[entry->second].add(poses[mine] * mine_from_ghost, poses[ghost], edge.kappa);
    chained_.tree[ghost] = static_cast<int>(roots().size() + entry->second);
  }
  for (std::size_t k = 0; k < links_.size(); ++k) {
    links_[k].piece_from_far = fits[k].mine_from_theirs(graph_.dimension);
    links_[k].variance = fits[k].variance();
  }
}

}  // namespace covey
