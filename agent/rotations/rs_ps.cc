#include "agent/rotations/rs_ps.h"

#include <algorithm>
#include <cmath>

#include "agent/newton/minimiser.h"
#include "agent/newton/newton.h"
#include "agent/newton/pose_problem.h"
#include "agent/start/rotation_problem.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// As a start for PS, RS need be no closer than this.
constexpr double kRoughTolerance = 1e-5;
constexpr std::size_t kNoMemory = 0;
/// As in the paper. A search that is not over by then is a crawl, which Newton's method finishes.
constexpr int kMostRounds = 100;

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

/// The translations of a step have no bearing on the next, so nothing is lost by replacing them.
class PsProblem : public ProjectedProblem {
 public:
  using ProjectedProblem::ProjectedProblem;

 private:
  Matrix3 turn(const Vector3& sine) const override {
    return exp_rotation(angle_over_sine(sine.norm()) * sine);
  }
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
  Minimiser minimiser(robot_, ps, solver, tolerance, kNoMemory);
  return minimiser.run(counter, iterate.cost, kMostRounds) &&
         (minimiser.done() ||
          Newton(robot_, translations_).minimise_steadily(iterate, tolerance, counter));
}

}  // namespace covey
