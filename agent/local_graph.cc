#include "agent/local_graph.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace covey {
namespace {

enum class Run : std::uint8_t { kInterior, kPublic, kGhost };

struct Place {
  Run run = Run::kInterior;
  Rank owner = 0;

  bool operator<(const Place& other) const {
    return std::pair(run, owner) < std::pair(other.run, other.owner);
  }
};

/// The share's edges, with each pose numbered by its position in `sorted_keys`.
std::vector<Edge> edges_by_position(const PoseGraph& graph, const CostModel& model,
                                    const std::vector<Key>& sorted_keys) {
  const auto position = [&](Key key) {
    return static_cast<int>(std::ranges::lower_bound(sorted_keys, key) - sorted_keys.begin());
  };
  std::vector<Edge> edges;
  edges.reserve(graph.measurements.size());
  for (const Measurement& given : graph.measurements) {
    if (given.from == given.to) continue;
    const Measurement seen = weighed(given, model);
    edges.push_back({position(seen.from), position(seen.to), seen.relative, seen.kappa, seen.tau});
  }
  return edges;
}

std::vector<Place> classify(const Share& share, const std::vector<Key>& keys,
                            const std::vector<Edge>& edges) {
  std::vector<Place> places;
  places.reserve(keys.size());
  for (const Key key : keys) {
    const Rank owner = share.ownership.owner(key).value_or(share.robot);
    places.push_back({owner == share.robot ? Run::kInterior : Run::kGhost, owner});
  }
  for (const Edge& edge : edges) {
    if (places[edge.from].owner == places[edge.to].owner) continue;
    places[places[edge.from].run == Run::kGhost ? edge.to : edge.from].run = Run::kPublic;
  }
  return places;
}

void list_lent_poses(LocalGraph& graph) {
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge)) continue;
    const auto [mine, ghost] = std::minmax(edge.from, edge.to);
    graph.neighbours[graph.neighbour_of(ghost)].lent.push_back(mine);
  }
  for (Neighbour& neighbour : graph.neighbours) {
    std::vector<int>& lent = neighbour.lent;
    std::ranges::sort(lent);
    lent.erase(std::unique(lent.begin(), lent.end()), lent.end());
  }
}

}  // namespace

LocalGraph::LocalGraph(const Share& share, const CostModel& cost_model)
    : rank(share.robot), dimension(share.graph.dimension), model(cost_model) {
  const std::vector<Key> sorted_keys = keys_of(share.graph);
  edges = edges_by_position(share.graph, model, sorted_keys);
  const std::vector<Place> places = classify(share, sorted_keys, edges);

  std::vector<int> order(sorted_keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) { return places[a] < places[b]; });
  std::vector<int> index_of(order.size());
  for (const int position : order) {
    const auto [run, owner] = places[position];
    index_of[position] = size();
    if (run == Run::kGhost) {
      if (neighbours.empty() || neighbours.back().rank != owner)
        neighbours.push_back({owner, size()});
      ++neighbours.back().ghosts;
    } else {
      ++own;
      if (run == Run::kInterior) ++interior;
    }
    keys.push_back(sorted_keys[position]);
  }
  for (Edge& edge : edges) {
    edge.from = index_of[edge.from];
    edge.to = index_of[edge.to];
  }
  list_lent_poses(*this);

  for (const Measurement& seen : share.graph.measurements) {
    if (seen.from == seen.to) constant_cost += residual(seen, Pose{}, Pose{}, dimension, model);
  }
}

std::size_t LocalGraph::neighbour_of(int ghost) const {
  const auto after = std::ranges::upper_bound(neighbours, ghost, {}, &Neighbour::first_ghost);
  return after - neighbours.begin() - 1;
}

}  // namespace covey
