#include "agent/linear/clusters.h"

#include <cmath>
#include <cstdint>

#include "common/graph/shortest_paths.h"

namespace covey {
namespace {

constexpr int kClusters = 16;

/// A complement is dense once it holds as many numbers as this many vectors on the public poses.
/// That is about what the extra rounds with a clustered summary would send.
constexpr int kDenseVectors = 96;

/// A complement of fewer entries is always sent: it is no larger than a few clustered ones.
constexpr int kSmallEntries = 30'000;

}  // namespace

std::vector<int> cluster_if_dense(const LocalGraph& graph, const BlockPattern& schur) {
  const std::int64_t size = graph.twist_coordinates();
  const std::int64_t entries = schur.blocks() * size * size;
  if (entries < kSmallEntries || entries < kDenseVectors * size * graph.public_poses()) return {};

  std::vector<ShortestPaths::Link> links;
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge)) links.push_back({edge.from, edge.to});
  }
  ShortestPaths paths(graph.own, links);
  std::vector<int> clusters(graph.public_poses());
  for (int cluster = 0;; ++cluster) {
    int farthest = graph.interior;
    for (int pose = graph.interior; pose < graph.own; ++pose) {
      if (paths.distance(pose) > paths.distance(farthest)) farthest = pose;
    }
    // Poses that no own edge connects never share a cluster, however many clusters that takes.
    const double distance = paths.distance(farthest);
    if (distance == 0 || (cluster >= kClusters && std::isfinite(distance))) return clusters;
    for (const ShortestPaths::Arrival& arrival : paths.add_source(farthest)) {
      if (arrival.node >= graph.interior) clusters[arrival.node - graph.interior] = cluster;
    }
  }
}

}  // namespace covey
