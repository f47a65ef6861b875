#include "agent/init/align_team.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "agent/init/align_pieces.h"
#include "agent/init/public_poses.h"
#include "agent/linear/clusters.h"
#include "agent/methods.h"
#include "common/linalg/schur.h"

namespace covey {
namespace {

/// An asynchronous method is chosen where waiting is costly, so its initialisation must be short.
constexpr std::chrono::seconds kAsynchronousSweepBudget{20};

/// Exchanges public poses with the neighbours. Returns the tags of all public and ghost poses.
std::vector<SeparatorTag> swap_public_poses(AgentContext& agent, const std::vector<int>& clusters,
                                            Poses& poses) {
  const LocalGraph& graph = agent.graph;
  std::vector<SeparatorTag> tags;
  tags.reserve(graph.separators());
  for (int slot = 0; slot < graph.public_poses(); ++slot) {
    tags.push_back({slot, agent.pieces.frame_of(graph.interior + slot),
                    clusters.empty() ? -1 : clusters[slot]});
  }
  send_public_poses(graph, agent.comm, tags, poses);
  receive_public_poses(graph, agent.comm, tags, poses);
  agent.pieces.find_links(poses, tags);
  for (const Pose& pose : poses) agent.agreed_frames.push_back(pose.rotation);
  return tags;
}

void swap_poses_and_plan_summaries(AgentContext& agent, Poses& poses) {
  agent.ordering = fill_reducing_ordering(agent.pattern, agent.graph.interior, agent.graph.own);
  const BlockPattern schur = schur_pattern(agent.pattern, agent.ordering);
  const std::vector<SeparatorTag> tags =
      swap_public_poses(agent, cluster_if_dense(agent.graph, schur), poses);
  std::vector<NodeLabel> exact;
  std::vector<NodeLabel> compact;
  for (const SeparatorTag& tag : tags) {
    exact.push_back({tag.slot});
    compact.push_back(tag.cluster < 0 ? exact.back() : NodeLabel{tag.cluster, true});
  }
  agent.exact = Reduction(0, agent.graph, agent.pattern, schur, exact);
  agent.compact = Reduction(1, agent.graph, agent.pattern, schur, compact);
}

/// Aligns the team's pieces and, in the same exchange, sums `agent.totals` and `more` over the
/// team.
Alignment align_with_totals(AgentContext& agent, const SolveOptions& options, const Poses* placed,
                            std::span<double> more) {
  const LocalGraph& graph = agent.graph;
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
                  agent.compact.is_clustered() ? 1.0 : 0.0,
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
      needs_hub(options) ? align_at_hub(agent, all) : align_among_peers(agent, all);
  std::copy_n(all.begin(), sums.size(), sums.begin());
  std::copy(all.begin() + sums.size(), all.end(), more.begin());
  const auto [poses, scale, clustered, all_edges, x, y, z, priors, fixed, pins, all_trusted,
              all_sightings, all_remoteness, digests] = sums;
  // A bound would be false if its parts had been proved with different gaps.
  wire::require(digests == static_cast<double>(digest(options)) * agent.comm.team().roster().size(),
                "The robots' settings differ; give each the same team file");
  const Vector3 centre = Vector3(x, y, z) / std::max(all_edges, 1.0);
  // A cluster with a pin in it could not move.
  agent.totals = {.poses = poses,
                  .cost_scale = scale,
                  .any_clustered = clustered > 0 && pins == 0,
                  .centre = centre,
                  .priors = priors,
                  .fixed = fixed,
                  .pins = pins,
                  .trusted = all_trusted,
                  .sightings = all_sightings,
                  .remoteness = all_remoteness};
  return alignment;
}

void move_pieces(const AgentContext& agent, const Alignment& alignment, Poses& poses) {
  for (int pose = 0; pose < agent.graph.size(); ++pose) {
    poses[pose] = alignment.team_from_piece[agent.pieces.frame_of(pose)] * poses[pose];
  }
}

}  // namespace

BlockPattern pattern_of(const LocalGraph& graph) {
  std::vector<std::pair<int, int>> links;
  links.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) links.emplace_back(edge.from, edge.to);
  return pattern_of_graph(graph.size(), links);
}

AgentContext align_team(const LocalGraph& graph, Communicator& comm, const SolveOptions& options,
                        Poses& poses, std::span<double> sums) {
  AgentContext agent{
      .graph = graph, .comm = comm, .pieces = Pieces(graph), .pattern = pattern_of(graph)};
  const MethodTraits& method = traits_of(options.method);
  if (method.is_asynchronous) agent.sweep_budget = kAsynchronousSweepBudget;
  comm.forget_structures();
  const bool chained = poses.empty();
  if (chained) poses = agent.pieces.chained_poses(graph.own_seed(options.seed));

  if (needs_hub(options)) {
    swap_poses_and_plan_summaries(agent, poses);
  } else {
    swap_public_poses(agent, {}, poses);
  }
  if (method.is_peer_to_peer) agent.colouring = map_team(graph, comm, options.colouring);

  const Alignment alignment = align_with_totals(agent, options, chained ? nullptr : &poses, sums);
  for (const int piece : alignment.anchored) agent.anchors.push_back(agent.pieces.roots()[piece]);
  if (chained) move_pieces(agent, alignment, poses);
  return agent;
}

void realign(const AgentContext& aligned, const SolveOptions& options, Poses& poses) {
  AgentContext agent{.graph = aligned.graph, .comm = aligned.comm, .pieces = aligned.pieces};
  agent.pieces.fit_links(poses);
  move_pieces(agent, needs_hub(options) ? align_at_hub(agent, {}) : align_among_peers(agent, {}),
              poses);
}

}  // namespace covey
