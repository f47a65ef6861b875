#include "agent/start/meet.h"

#include <array>
#include <utility>

#include "agent/linear/clusters.h"
#include "agent/start/greeting.h"
#include "agent/start/pieces.h"
#include "common/linalg/schur.h"
#include "covey/v1/rounds.pb.h"

namespace covey {
namespace {

void plan_elimination(Robot& robot) {
  const LocalGraph& graph = robot.graph;
  std::vector<std::pair<int, int>> links;
  links.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) links.emplace_back(edge.from, edge.to);
  robot.pattern = pattern_of_graph(graph.size(), links);
  robot.ordering = fill_reducing_ordering(robot.pattern, graph.interior, graph.own);
}

std::vector<SeparatorTag> tag_public_poses(const LocalGraph& graph, const Pieces& pieces,
                                           const BlockPattern& schur) {
  const std::vector<int> clusters = cluster_if_dense(graph, schur);
  std::vector<SeparatorTag> tags;
  tags.reserve(graph.separators());
  for (int slot = 0; slot < graph.public_poses(); ++slot) {
    tags.push_back(
        {slot, pieces.of_pose(graph.interior + slot), clusters.empty() ? -1 : clusters[slot]});
  }
  return tags;
}

void plan_summaries(Robot& robot, const BlockPattern& schur, std::span<const SeparatorTag> tags) {
  std::vector<NodeLabel> exact;
  std::vector<NodeLabel> compact;
  for (const SeparatorTag& tag : tags) {
    exact.push_back({tag.slot});
    compact.push_back(tag.cluster < 0 ? exact.back() : NodeLabel{tag.cluster, true});
  }
  robot.exact = Reduction(0, robot.graph, robot.pattern, schur, exact);
  robot.compact = Reduction(1, robot.graph, robot.pattern, schur, compact);
}

/// Sends the request with this robot's part of the totals, and stores the team's.
v1::HubReply ask_with_totals(Robot& robot, v1::HubRequest& request, const Poses* placed) {
  const LocalGraph& graph = robot.graph;
  double cost_scale = 0;
  double edges = 0;
  Vector3 position_sum = Vector3::Zero();
  for (const Edge& edge : graph.edges) {
    if (!graph.counts(edge)) continue;
    cost_scale += edge.kappa * graph.dimension + edge.tau * edge.relative.translation.squaredNorm();
    edges += 1;
    // Chained poses are not in the team's frame yet, but that will be centred on one of them.
    if (placed != nullptr) {
      position_sum += ((*placed)[edge.from].translation + (*placed)[edge.to].translation) / 2;
    }
  }
  std::array sums{static_cast<double>(graph.own),
                  cost_scale,
                  static_cast<double>(graph.separators()),
                  static_cast<double>(robot.exact.pattern.blocks()),
                  static_cast<double>(robot.compact.pattern.blocks()),
                  robot.compact.is_coarse() ? 1.0 : 0.0,
                  edges,
                  position_sum.x(),
                  position_sum.y(),
                  position_sum.z()};
  v1::HubReply reply = robot.radio.ask(request, sums);
  const auto [poses, scale, separators, exact, compact, coarse, all_edges, x, y, z] = sums;
  const Vector3 centre = Vector3(x, y, z) / std::max(all_edges, 1.0);
  robot.totals = {poses, scale, separators, exact, compact, coarse > 0, centre};
  return reply;
}

}  // namespace

Robot meet_team(const LocalGraph& graph, Radio& radio, std::uint64_t seed, Poses& poses) {
  Robot robot{graph, radio};
  Pieces pieces(graph);
  const bool chained = poses.empty();
  if (chained) poses = pieces.chained_poses(seed);

  plan_elimination(robot);
  const BlockPattern schur = schur_pattern(robot.pattern, robot.ordering);
  std::vector<SeparatorTag> tags = tag_public_poses(graph, pieces, schur);
  greet_neighbours(graph, radio, tags, poses);
  hear_greetings(graph, radio, tags, poses);
  plan_summaries(robot, schur, tags);
  for (const Pose& pose : poses) robot.agreed_frames.push_back(pose.rotation);

  v1::HubRequest request;
  pieces.write_links(poses, tags, *request.mutable_align());
  const v1::HubReply reply = ask_with_totals(robot, request, chained ? nullptr : &poses);
  wire::from_peer("The hub", [&] {
    robot.anchors = pieces.anchors(reply.align());
    if (chained) pieces.move_to_team_frame(reply.align(), poses);
  });
  return robot;
}

}  // namespace covey
