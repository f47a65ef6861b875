#include "agent/rotations/rs_ps.h"

#include <algorithm>
#include <cmath>

#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"
#include "agent/start/rotation_problem.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// As a start for PS, RS need be no closer than this.
constexpr double kRoughTolerance = 1e-5;
constexpr std::size_t kNoMemory = 0;

/// What turns a step's sine into its angle. No step is longer than a right angle.
double angle_over_sine(double sine) {
  return sine < 1e-8 ? 1 : std::asin(std::min(sine, 1.0)) / sine;
}

class RsProblem : public RotationProblem {
 public:
  using RotationProblem::RotationProblem;

  void move(const Matrix& step) override {
    Matrix angles = step;
    for (auto row : angles.rowwise()) row *= angle_over_sine(row.norm());
    RotationProblem::move(angles);
  }
};

/// The translations of a step have no bearing on the next, so they are dropped for the best ones.
/// That takes a second round, and tells the step's true worth.
class PsProblem : public PoseProblem {
 public:
  PsProblem(const Robot& robot, Lifted& estimate, TranslationSolver& translations)
      : PoseProblem(robot, estimate), translations_(translations) {}

  void move(const Matrix& step) override {
    const LocalGraph& graph = robot().graph;
    for (int pose = 0; pose < graph.size(); ++pose) {
      const Twist twist = twist_of(step, pose);
      const Vector3 sine = twist.tail<3>();
      point()[pose].rotation =
          exp_rotation(angle_over_sine(sine.norm()) * sine) * point()[pose].rotation;
      point()[pose].translation += twist.head<3>();
    }
    Lifted x = lift(graph, point(), graph.dimension);
    translations_.refine(x);
    point() = flatten(graph, x);
  }

 private:
  Vector3 arm(const Edge& edge) const override {
    return point()[edge.from].rotation * edge.relative.translation;
  }

  TranslationSolver& translations_;
};

}  // namespace

bool RsPs::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  TeamSolver laplacian(robot_, Slot::kMethod, 1);
  RsProblem rs(robot_, iterate.x);
  if (robot_.graph.model.rotations_only) {
    return Minimiser(robot_, rs, laplacian, tolerance, kNoMemory).run(counter, iterate.cost);
  }
  const bool has_averaged =
      Minimiser(robot_, rs, laplacian, kRoughTolerance, kNoMemory).run_unreported(counter);
  translations_.refine(iterate.x);
  if (!has_averaged) return false;

  TeamSolver solver(robot_, Slot::kMethod, robot_.graph.twist_coordinates());
  solver.give_up_coarse();
  PsProblem ps(robot_, iterate.x, translations_);
  return Minimiser(robot_, ps, solver, tolerance, kNoMemory).run(counter, iterate.cost);
}

}  // namespace covey
