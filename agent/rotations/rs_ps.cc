#include "agent/rotations/rs_ps.h"

#include <algorithm>
#include <cmath>

#include "agent/init/rotation_problem.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/newton.h"
#include "agent/newton/pose_problem.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// The tolerance of RS when it only initialises PS.
constexpr double kRsTolerance = 1e-5;
constexpr std::size_t kNoMemory = 0;
/// The limit on the rounds of PS, as in the paper. Newton's method finishes a slower search.
constexpr int kMaxRsPsRounds = 100;

/// Returns the factor that turns a step's sine into its angle. No step is longer than a right
/// angle.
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
  TeamSolver laplacian(agent_, Slot::kMethod, 1);
  RsProblem rs(agent_, iterate.x);
  if (agent_.graph.model.rotations_only) {
    return Minimiser(agent_, rs, laplacian, tolerance, kNoMemory).run(counter, iterate.cost);
  }
  const bool has_averaged =
      Minimiser(agent_, rs, laplacian, kRsTolerance, kNoMemory).run_unreported(counter);
  translations_.refine(iterate.x);
  if (!has_averaged) return false;

  TeamSolver solver(agent_, Slot::kMethod, agent_.graph.twist_coordinates());
  solver.use_exact_summaries();
  PsProblem ps(agent_, iterate.x, translations_);
  Minimiser minimiser(agent_, ps, solver, tolerance, kNoMemory);
  return minimiser.run(counter, iterate.cost, kMaxRsPsRounds) &&
         (minimiser.done() ||
          Newton(agent_, translations_).minimise_steadily(iterate, tolerance, counter));
}

}  // namespace covey
