#include "agent/start/chordal.h"

#include "agent/linear/assemble.h"
#include "agent/linear/team_solver.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// The unknowns are the transposed rotations, so an edge asks for X_to = R' X_from.
template <int D>
void relax(const Robot& robot, Poses& poses) {
  using Block = Eigen::Matrix<double, D, D>;
  BlockMatrix matrix = assemble<D>(robot, [](const Edge& edge) {
    const Block diagonal = edge.kappa * Block::Identity();
    return EdgeBlocks<D>{diagonal, diagonal,
                         -edge.kappa * edge.relative.rotation.topLeftCorner<D, D>().transpose()};
  });
  hold_anchors(robot, matrix);

  // Any multiple of an anchor's rotation will do as its pull, since rounding removes the scale.
  Matrix pull = Matrix::Zero(Index{robot.graph.size()} * D, D);
  for (const int anchor : robot.anchors) {
    pull.block<D, D>(Index{anchor} * D, 0) =
        matrix.block(0, anchor)(0, 0) * poses[anchor].rotation.topLeftCorner<D, D>().transpose();
  }
  TeamSolver solver(robot, Slot::kMethod, D);
  solver.set_matrix(std::move(matrix));
  const Matrix relaxed = solver.solve(pull, {}).x;

  for (Index pose = 0; pose < robot.graph.size(); ++pose) {
    Matrix3 estimate = Matrix3::Zero();
    estimate.topLeftCorner<D, D>() = relaxed.block<D, D>(pose * D, 0).transpose();
    poses[pose].rotation = nearest_rotation(estimate, D);
  }
}

}  // namespace

void relax_rotations(const Robot& robot, Poses& poses) {
  (robot.graph.dimension == 2 ? relax<2> : relax<3>)(robot, poses);
  robot.radio.observer().step();
}

}  // namespace covey
