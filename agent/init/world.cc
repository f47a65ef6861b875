#include "agent/init/world.h"

#include <unordered_map>
#include <vector>

#include "agent/init/frame_fit.h"
#include "agent/peer/team_components.h"

namespace covey {

void move_into_world(const AgentContext& agent, const PoseGraph& share, Poses& poses) {
  const LocalGraph& graph = agent.graph;
  const TeamComponents components(agent);
  std::unordered_map<Key, int> index_of;
  for (int pose = 0; pose < graph.own; ++pose) index_of[graph.keys[pose]] = pose;

  Matrix moments = Matrix::Zero(Moments::RowsAtCompileTime, components.count());
  const auto add = [&](Key key, const Pose& in_world, double kappa, double tau) {
    const int pose = index_of.at(key);
    moments.col(components.of(pose)) += moments_of({in_world, poses[pose], kappa, tau});
  };
  for (const Measurement& seen : share.measurements) {
    if (seen.is_prior()) add(seen.to, seen.relative, seen.kappa, seen.tau);
  }
  for (const Key key : share.fixed) {
    if (const Pose* given = find_pose(share.vertices, key))
      add(key, *given, is_point(share, key) ? 0 : 1, 1);
  }
  components.add_up(moments);

  std::vector<Pose> world_from_team;
  for (const auto& column : moments.colwise())
    world_from_team.push_back(best_motion(column, graph.dimension));
  for (int pose = 0; pose < graph.size(); ++pose)
    poses[pose] = world_from_team[components.of(pose)] * poses[pose];
}

void release_anchors(AgentContext& agent) {
  const TeamComponents components(agent);
  Matrix pins = Matrix::Zero(1, components.count());
  for (const Pin& pin : agent.graph.pins) pins(components.of(pin.pose)) += 1;
  components.add_up(pins);
  std::erase_if(agent.anchors, [&](int anchor) { return pins(components.of(anchor)) > 0; });
}

}  // namespace covey
