#include "agent/start/meet.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/linear/clusters.h"
#include "agent/start/align.h"
#include "agent/start/greeting.h"
#include "common/linalg/schur.h"

namespace covey {
namespace {

/// Returns the tags of all separators.
std::vector<SeparatorTag> swap_greetings(Robot& robot, const std::vector<int>& clusters,
                                         Poses& poses) {
  const LocalGraph& graph = robot.graph;
  std::vector<SeparatorTag> tags;
  tags.reserve(graph.separators());
  for (int slot = 0; slot < graph.public_poses(); ++slot) {
    tags.push_back({slot, robot.pieces.frame_of(graph.interior + slot),
                    clusters.empty() ? -1 : clusters[slot]});
  }
  greet_neighbours(graph, robot.radio, tags, poses);
  hear_greetings(graph, robot.radio, tags, poses);
  robot.pieces.find_links(poses, tags);
  for (const Pose& pose : poses) robot.agreed_frames.push_back(pose.rotation);
  return tags;
}

void greet_and_plan_summaries(Robot& robot, Poses& poses) {
  robot.ordering = fill_reducing_ordering(robot.pattern, robot.graph.interior, robot.graph.own);
  const BlockPattern schur = schur_pattern(robot.pattern, robot.ordering);
  const std::vector<SeparatorTag> tags =
      swap_greetings(robot, cluster_if_dense(robot.graph, schur), poses);
  std::vector<NodeLabel> exact;
  std::vector<NodeLabel> compact;
  for (const SeparatorTag& tag : tags) {
    exact.push_back({tag.slot});
    compact.push_back(tag.cluster < 0 ? exact.back() : NodeLabel{tag.cluster, true});
  }
  robot.exact = Reduction(0, robot.graph, robot.pattern, schur, exact);
  robot.compact = Reduction(1, robot.graph, robot.pattern, schur, compact);
}

/// The team's totals are added up on the way.
Alignment align_with_totals(Robot& robot, const SolveOptions& options, const Poses* placed,
                            std::span<double> more) {
  const LocalGraph& graph = robot.graph;
  double cost_scale = 0;
  double edges = 0;
  double trusted = 0;
  double sightings = 0;
  double remoteness = 0;
  Vector3 position_sum = Vector3::Zero();
  for (const Edge& edge : graph.edges) {
    if (!graph.counts(edge)) continue;
    cost_scale += edge.kappa * graph.dimension + edge.tau * edge.relative.translation.squaredNorm();
    edges += 1;
    if (edge.is_trusted()) trusted += 1;
    if (edge.kappa == 0) sightings += 1;
    // Chained poses are not in the team's frame yet, but that will be centred on one of them.
    if (placed != nullptr) {
      position_sum += ((*placed)[edge.from].translation + (*placed)[edge.to].translation) / 2;
      remoteness += edge.tau * (*placed)[edge.to].translation.squaredNorm();
    }
  }
  std::array sums{static_cast<double>(graph.own),
                  cost_scale,
                  robot.compact.is_coarse() ? 1.0 : 0.0,
                  edges,
                  position_sum.x(),
                  position_sum.y(),
                  position_sum.z(),
                  static_cast<double>(graph.priors),
                  static_cast<double>(graph.fixed),
                  static_cast<double>(graph.pins.size()),
                  trusted,
                  sightings,
                  remoteness,
                  static_cast<double>(digest(options))};
  std::vector<double> all(sums.begin(), sums.end());
  all.insert(all.end(), more.begin(), more.end());
  Alignment alignment =
      needs_hub(options) ? align_at_hub(robot, all) : align_among_peers(robot, all);
  std::copy_n(all.begin(), sums.size(), sums.begin());
  std::copy(all.begin() + sums.size(), all.end(), more.begin());
  const auto [poses, scale, coarse, all_edges, x, y, z, priors, fixed, pins, all_trusted,
              all_sightings, all_remoteness, digests] = sums;
  // A bound would be false if its parts had been proved with different gaps.
  wire::require(
      digests == static_cast<double>(digest(options)) * robot.radio.team().roster().size(),
      "The robots' settings differ; give each the same team file");
  const Vector3 centre = Vector3(x, y, z) / std::max(all_edges, 1.0);
  // A cluster with a pin in it could not move.
  robot.totals = {.poses = poses,
                  .cost_scale = scale,
                  .any_coarse = coarse > 0 && pins == 0,
                  .centre = centre,
                  .priors = priors,
                  .fixed = fixed,
                  .pins = pins,
                  .trusted = all_trusted,
                  .sightings = all_sightings,
                  .remoteness = all_remoteness};
  return alignment;
}

void move_pieces(const Robot& robot, const Alignment& alignment, Poses& poses) {
  for (int pose = 0; pose < robot.graph.size(); ++pose) {
    poses[pose] = alignment.team_from_piece[robot.pieces.frame_of(pose)] * poses[pose];
  }
}

}  // namespace

BlockPattern pattern_of(const LocalGraph& graph) {
  std::vector<std::pair<int, int>> links;
  links.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) links.emplace_back(edge.from, edge.to);
  return pattern_of_graph(graph.size(), links);
}

Robot meet_team(const LocalGraph& graph, Radio& radio, const SolveOptions& options, Poses& poses,
                std::span<double> sums) {
  Robot robot{
      .graph = graph, .radio = radio, .pieces = Pieces(graph), .pattern = pattern_of(graph)};
  robot.is_impatient = options.method == Method::kAsapp;
  radio.forget_structures();
  const bool chained = poses.empty();
  if (chained) poses = robot.pieces.chained_poses(graph.own_seed(options.seed));

  if (needs_hub(options)) {
    greet_and_plan_summaries(robot, poses);
  } else {
    swap_greetings(robot, {}, poses);
  }
  if (is_peer_to_peer(options.method)) robot.colouring = map_team(graph, radio, options.colouring);

  const Alignment alignment = align_with_totals(robot, options, chained ? nullptr : &poses, sums);
  for (const int piece : alignment.anchored) robot.anchors.push_back(robot.pieces.roots()[piece]);
  if (chained) move_pieces(robot, alignment, poses);
  return robot;
}

void realign(const Robot& met, const SolveOptions& options, Poses& poses) {
  Robot robot{.graph = met.graph, .radio = met.radio, .pieces = met.pieces};
  robot.pieces.fit_links(poses);
  move_pieces(robot, needs_hub(options) ? align_at_hub(robot, {}) : align_among_peers(robot, {}),
              poses);
}

}  // namespace covey
