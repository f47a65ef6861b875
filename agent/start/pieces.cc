#include "agent/start/pieces.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"
#include "common/wire/poses.h"
#include "covey/v1/rounds.pb.h"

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

  float variance() const { return static_cast<float>(std::min(1 / weight_, 1e30)); }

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
    poses[pose] = frames[of_pose(pose)] * chained_.poses[pose];
  }
  return poses;
}

void Pieces::write_links(const Poses& poses, std::span<const SeparatorTag> tags,
                         v1::AlignRequest& request) {
  request.set_dimension(graph_.dimension);
  request.set_pieces(public_pieces_);
  std::map<std::tuple<int, Rank, int>, int> link_between;
  std::vector<FrameFit> fits;
  link_of_ghost_.resize(graph_.size() - graph_.own);
  for (const Edge& edge : graph_.edges) {
    if (graph_.is_private(edge)) continue;
    const auto [mine, ghost] = std::minmax(edge.from, edge.to);
    const Rank neighbour = graph_.neighbours[graph_.neighbour_of(ghost)].rank;
    const int far_piece = tags[ghost - graph_.interior].piece;
    const auto [entry, is_new] =
        link_between.try_emplace({of_pose(mine), neighbour, far_piece}, request.links_size());
    if (is_new) {
      v1::PieceLink& link = *request.add_links();
      link.set_piece(of_pose(mine));
      link.set_neighbour(neighbour);
      link.set_neighbour_piece(far_piece);
      fits.emplace_back();
    }
    const Pose mine_from_ghost = ghost == edge.to ? edge.relative : inverse(edge.relative);
    fits[entry->second].add(poses[mine] * mine_from_ghost, poses[ghost], edge.kappa);
    link_of_ghost_[ghost - graph_.own] = entry->second;
  }
  links_ = request.links_size();
  for (int k = 0; k < links_; ++k) {
    v1::PieceLink& link = *request.mutable_links(k);
    wire::write_pose(fits[k].mine_from_theirs(graph_.dimension), graph_.dimension,
                     *link.mutable_pose());
    link.set_variance(fits[k].variance());
  }
}

void Pieces::move_to_team_frame(const v1::AlignReply& reply, Poses& poses) const {
  const Poses team_from_piece =
      wire::read_poses(reply.frames(), graph_.dimension, public_pieces_ + links_);
  for (int pose = 0; pose < graph_.size(); ++pose) {
    const bool is_own = pose < graph_.own;
    if (is_own && of_pose(pose) >= public_pieces_) continue;
    const int frame = is_own ? of_pose(pose) : public_pieces_ + link_of_ghost_[pose - graph_.own];
    poses[pose] = team_from_piece[frame] * poses[pose];
  }
}

std::vector<int> Pieces::anchors(const v1::AlignReply& reply) const {
  std::vector<int> roots(chained_.roots.begin() + public_pieces_, chained_.roots.end());
  for (const std::uint32_t piece : reply.anchored()) {
    wire::require(std::cmp_less(piece, public_pieces_), "an anchor is out of range");
    roots.push_back(chained_.roots[piece]);
  }
  return roots;
}

}  // namespace covey
