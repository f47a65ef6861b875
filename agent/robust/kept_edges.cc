#include "agent/robust/kept_edges.h"

#include "agent/peer/exchange.h"
#include "agent/relaxation/lifted.h"
#include "common/graph/cost_terms.h"

namespace covey {

KeptEdges::KeptEdges(const Share& share, const AgentContext& agent, Stage& all) : kept_(share) {
  exchange_poses(agent, all.poses);

  kept_.graph.measurements.clear();
  for (const Term& term :
       cost_terms(share.graph, all.trajectory(true), all.graph.model, share.ownership)) {
    const Measurement& edge = share.graph.measurements[is_inlier_.size()];
    is_inlier_.push_back(term.is_kept());
    if (term.is_kept()) {
      kept_.graph.measurements.push_back(edge);
    } else if (share.ownership.owner(edge.from) == share.robot) {
      penalty_ += term.ceiling;
    }
  }
  // Every own pose needs a vertex, or it would vanish with its last edge.
  kept_.graph.vertices = all.trajectory();
  for (Vertex& vertex : kept_.graph.vertices) {
    if (const Pose* given = find_pose(share.graph.vertices, vertex.key)) vertex.pose = *given;
  }
}

}  // namespace covey
