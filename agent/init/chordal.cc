#include "agent/init/chordal.h"

#include <utility>

#include "agent/cost.h"
#include "agent/linear/assemble.h"
#include "agent/linear/team_solver.h"
#include "agent/peer/gauss_seidel.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// The unknowns are the transposed rotations, so an edge asks for X_to = R' X_from.
template <int D>
BlockMatrix connection_laplacian(const AgentContext& agent) {
  using Block = Eigen::Matrix<double, D, D>;
  return assemble<D>(agent, [](const Edge& edge) {
    const Block diagonal = edge.kappa * Block::Identity();
    return EdgeBlocks<D>{diagonal, diagonal,
                         -edge.kappa * edge.relative.rotation.topLeftCorner<D, D>().transpose()};
  });
}

struct ChordalSystem {
  ChordalSystem(const AgentContext& agent, const Poses& poses)
      : d(agent.graph.dimension),
        matrix((d == 2 ? connection_laplacian<2> : connection_laplacian<3>)(agent)),
        x(agent.graph.size() * d, d),
        pull(Matrix::Zero(x.rows(), d)) {
    for (Index pose = 0; pose < agent.graph.size(); ++pose) {
      x.middleRows(pose * d, d) = poses[pose].rotation.topLeftCorner(d, d).transpose();
    }
    hold_anchors(agent, matrix);
    for (const int anchor : agent.anchors) {
      const double spring = matrix.block(0, anchor)(0, 0) / 2;
      pull.middleRows(anchor * d, d) = spring * x.middleRows(anchor * d, d);
    }
    // Beyond an edge that has no rotation there may be no anchor. A very weak spring stands in.
    constexpr double kFeeble = 1e-9;
    for (const Edge& edge : agent.graph.edges) {
      if (edge.kappa > 0) continue;
      for (const int pose : {edge.from, edge.to}) {
        matrix.block(0, pose).diagonal().array() += kFeeble * edge.tau;
        pull.middleRows(pose * d, d) += kFeeble * edge.tau * x.middleRows(pose * d, d);
      }
    }
  }

  void round_into(Poses& poses) const {
    for (Index pose = 0; pose < std::ssize(poses); ++pose) {
      Matrix3 estimate = Matrix3::Zero();
      estimate.topLeftCorner(d, d) = x.middleRows(pose * d, d).transpose();
      poses[pose].rotation = nearest_rotation(estimate, static_cast<int>(d));
    }
  }

  Index d;
  BlockMatrix matrix;
  Matrix x;
  Matrix pull;
};

}  // namespace

void relax_rotations(const AgentContext& agent, Poses& poses) {
  ChordalSystem system(agent, poses);
  TeamSolver solver(agent, Slot::kMethod, agent.graph.dimension);
  solver.set_matrix(std::move(system.matrix));
  system.x = solver.solve(system.pull, {}).x;
  system.round_into(poses);
  agent.comm.observer().step();
}

void sweep_rotations(const AgentContext& agent, Poses& poses) {
  double cost = 0;
  for (const Edge& edge : agent.graph.edges) {
    if (agent.graph.counts(edge)) cost += edge.kappa * rotation_error(edge, poses).squaredNorm();
  }
  ChordalSystem system(agent, poses);
  sweep_gauss_seidel(agent, system.matrix, system.pull, cost, system.x);
  system.round_into(poses);
}

}  // namespace covey
