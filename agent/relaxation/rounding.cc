#include "agent/relaxation/rounding.h"

#include <utility>

#include "agent/peer/flood.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// Returns axes for the plane of a pose's Y, r x d. They lie as near as they can to the first d
/// axes, so a point that never left those stays in the team's frame.
Matrix plane_of(const LocalGraph& graph, const Lifted& x, int pose) {
  const Index d = graph.dimension;
  const Matrix y = x.middleRows(pose * pose_rows(graph), d).transpose();
  Matrix3 top = Matrix3::Zero();
  top.topLeftCorner(d, d) = y.topRows(d);
  return y.lazyProduct(nearest_rotation(top, graph.dimension).topLeftCorner(d, d).transpose());
}

}  // namespace

Poses round_as_team(const AgentContext& agent, const Lifted& x) {
  const LocalGraph& graph = agent.graph;
  if (agent.totals.pins > 0) return flatten(graph, x);  // The pins fix the plane.
  std::vector<Matrix> planes;
  for (const int root : agent.pieces.roots()) planes.push_back(plane_of(graph, x, root));
  planes = flood(agent, std::move(planes), [](const Pieces::Link&, const Matrix& plane) {
             return plane;
           }).values;

  const Index rows = pose_rows(graph);
  Lifted flat(x.rows(), graph.dimension);
  for (int pose = 0; pose < graph.size(); ++pose) {
    flat.middleRows(pose * rows, rows) =
        x.middleRows(pose * rows, rows).lazyProduct(planes[agent.pieces.frame_of(pose)]);
  }
  return flatten(graph, flat);
}

}  // namespace covey
