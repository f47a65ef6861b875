#include "agent/local_graph.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

#include "common/base/sort_unique.h"
#include "common/graph/cost_terms.h"

namespace covey {
namespace {

enum class Run : std::uint8_t { kInterior, kPublic, kGhost };

struct Place {
  Run run = Run::kInterior;
  MemberId owner = 0;

  bool operator<(const Place& other) const {
    return std::pair(run, owner) < std::pair(other.run, other.owner);
  }
};

/// Returns the mean position of the priors. With the world pose there, their lever arms are short
/// even in the coordinates of a map projection.
Pose place_of_world(const PoseGraph& graph) {
  Pose world;
  double count = 0;
  for (const Measurement& seen : graph.measurements) {
    if (seen.is_prior())
      world.translation += (seen.relative.translation - world.translation) / ++count;
  }
  return world;
}

/// Fills in all that comes from the measurements and FIX lines. Each pose is numbered by its
/// position in `keys`, and the world comes last.
void read_share(const PoseGraph& share, const Ownership& ownership, const std::vector<Key>& keys,
                Grounding grounding, LocalGraph& graph) {
  const CostModel& model = graph.model;
  const auto position = [&](Key key) { return static_cast<int>(position_of(keys, key)); };
  if (!model.rotations_only) {
    graph.priors =
        static_cast<int>(std::ranges::count_if(share.measurements, &Measurement::is_prior));
    graph.fixed = static_cast<int>(share.fixed.size());
  }
  const Pose world = place_of_world(share);
  if (grounding == Grounding::kInWorld) {
    for (const Key key : share.fixed) {
      if (const Pose* given = find_pose(share.vertices, key))
        graph.pins.push_back({position(key), *given});
    }
    if (graph.priors > 0)
      graph.pins.push_back({graph.world = static_cast<int>(keys.size()), world});
  }

  graph.edges.reserve(share.measurements.size());
  auto next = share.measurements.begin();
  for (const double ceiling : ceilings(share, model, ownership)) {
    const Measurement seen = with_model_weights(*next++, model);
    Edge edge{position(seen.from), position(seen.to), seen.relative, seen.kappa, seen.tau, ceiling};
    if (seen.is_prior()) {
      if (graph.world < 0) continue;
      edge.from = graph.world;
      edge.relative = between(world, seen.relative);
    }
    if (edge.from == edge.to) {
      graph.constant_cost += std::min(residual(seen, {}, {}, graph.dimension, model), ceiling);
    } else {
      graph.edges.push_back(edge);
      if (model.noise != Noise::kFull) continue;
      graph.information.push_back(
          information_matrix(information_of(seen, graph.dimension), graph.dimension));
    }
  }
}

std::vector<Place> classify(const Share& share, const std::vector<Key>& keys,
                            const LocalGraph& graph) {
  std::vector<Place> places;
  places.reserve(keys.size());
  for (const Key key : keys) {
    const MemberId owner = share.ownership.owner(key).value_or(share.robot);
    places.push_back({owner == share.robot ? Run::kInterior : Run::kGhost, owner});
  }
  if (graph.world >= 0) places.push_back({Run::kInterior, share.robot});
  for (const Edge& edge : graph.edges) {
    if (places[edge.from].owner == places[edge.to].owner) continue;
    places[places[edge.from].run == Run::kGhost ? edge.to : edge.from].run = Run::kPublic;
  }
  return places;
}

void list_sent_poses(LocalGraph& graph) {
  for (const Edge& edge : graph.edges) {
    if (graph.is_private(edge)) continue;
    const auto [mine, ghost] = std::minmax(edge.from, edge.to);
    graph.neighbours[graph.neighbour_of(ghost)].sent_poses.push_back(mine);
  }
  for (Neighbour& neighbour : graph.neighbours) sort_unique(neighbour.sent_poses);
}

}  // namespace

LocalGraph::LocalGraph(const Share& share, const CostModel& cost_model, Grounding grounding)
    : member_id(share.robot), dimension(share.graph.dimension), model(cost_model) {
  std::vector<Key> sorted_keys = keys_of(share.graph);
  read_share(share.graph, share.ownership, sorted_keys, grounding, *this);
  const std::vector<Place> places = classify(share, sorted_keys, *this);
  sorted_keys.resize(places.size());

  std::vector<int> order(sorted_keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) { return places[a] < places[b]; });
  std::vector<int> index_of(order.size());
  for (const int position : order) {
    const auto [run, owner] = places[position];
    index_of[position] = size();
    if (run == Run::kGhost) {
      if (neighbours.empty() || neighbours.back().member_id != owner)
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
  for (Pin& pin : pins) pin.pose = index_of[pin.pose];
  if (world >= 0) world = index_of[world];
  list_sent_poses(*this);
}

std::size_t LocalGraph::neighbour_of(int ghost) const {
  const auto after = std::ranges::upper_bound(neighbours, ghost, {}, &Neighbour::first_ghost);
  return after - neighbours.begin() - 1;
}

Trajectory trajectory_of(const LocalGraph& graph, const Poses& poses, bool ghosts) {
  Trajectory result;
  for (int pose = 0; pose < (ghosts ? graph.size() : graph.own); ++pose) {
    if (pose != graph.world)
      result.push_back({graph.keys[pose], poses.empty() ? Pose{} : poses[pose]});
  }
  std::ranges::sort(result, {}, &Vertex::key);
  return result;
}

}  // namespace covey
