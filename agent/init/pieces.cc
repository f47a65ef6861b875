#include "agent/init/pieces.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "agent/init/frame_fit.h"
#include "common/graph/random.h"

namespace covey {
namespace {

/// Chains the trusted private edges that have a rotation. The parts that this leaves are then
/// joined by a fit to all the other edges between them.
ChainedFrames chain_own_poses(const LocalGraph& graph) {
  std::vector<FrameLink> links;
  for (const Edge& edge : graph.edges) {
    if (!graph.is_private(edge) || !edge.is_trusted() || edge.kappa == 0) continue;
    links.push_back({edge.from, edge.to, edge.relative, 1 / edge.kappa});
  }
  ChainedFrames parts = chain_frames(graph.own, links, graph.interior);

  std::map<std::pair<int, int>, std::vector<Match>> matches;
  for (const Edge& edge : graph.edges) {
    if (!graph.is_private(edge) || parts.tree[edge.from] == parts.tree[edge.to]) continue;
    const auto [first, second] = std::minmax(parts.tree[edge.from], parts.tree[edge.to]);
    matches[{first, second}].push_back(
        match_of(graph, edge, parts.poses, parts.tree[edge.from] == first ? edge.from : edge.to));
  }
  if (matches.empty()) return parts;

  links.clear();
  for (auto& [ends, list] : matches) {
    const FrameFit fit = fit_frames(std::move(list), graph.dimension);
    links.push_back({ends.first, ends.second, fit.mine_from_theirs, fit.variance});
  }
  ChainedFrames joined = chain_frames(static_cast<int>(parts.roots.size()), links);
  for (int pose = 0; pose < graph.own; ++pose) {
    parts.poses[pose] = joined.poses[parts.tree[pose]] * parts.poses[pose];
    parts.tree[pose] = joined.tree[parts.tree[pose]];
  }
  for (int& root : joined.roots) root = parts.roots[root];
  parts.roots = std::move(joined.roots);
  return parts;
}

}  // namespace

Pieces::Pieces(const LocalGraph& graph) : graph_(graph), chained_(chain_own_poses(graph)) {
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
  std::map<std::tuple<int, MemberId, int>, std::size_t> link_between;
  chained_.tree.resize(graph_.size());
  for (const Edge& edge : graph_.edges) {
    if (graph_.is_private(edge)) continue;
    const auto [mine, ghost] = std::minmax(edge.from, edge.to);
    const Link link{frame_of(mine), graph_.neighbours[graph_.neighbour_of(ghost)].member_id,
                    tags[ghost - graph_.interior].piece};
    const auto [entry, is_new] =
        link_between.try_emplace({link.piece, link.neighbour, link.far_piece}, links_.size());
    if (is_new) links_.push_back(link);
    link_of_shared_edge_.push_back(entry->second);
    chained_.tree[ghost] = static_cast<int>(roots().size() + entry->second);
  }
  fit_links(poses);
}

void Pieces::fit_links(const Poses& poses) {
  std::vector<std::vector<Match>> matches(links_.size());
  auto link = link_of_shared_edge_.begin();
  for (const Edge& edge : graph_.edges) {
    if (graph_.is_private(edge)) continue;
    matches[*link++].push_back(match_of(graph_, edge, poses, std::min(edge.from, edge.to)));
  }
  for (std::size_t k = 0; k < links_.size(); ++k) {
    const FrameFit fit = fit_frames(std::move(matches[k]), graph_.dimension);
    links_[k].piece_from_far = fit.mine_from_theirs;
    links_[k].variance = fit.variance;
  }
}

}  // namespace covey
