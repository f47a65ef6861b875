#include "agent/rotations/two_stage.h"

#include <vector>

#include "agent/cost.h"
#include "agent/init/rotation_problem.h"
#include "agent/newton/minimiser.h"

namespace covey {
namespace {

/// The whole cost is not stationary at the averaged rotations, so it feels their error in first
/// order. They are found to this fraction of the tolerance.
constexpr double kRotationShare = 1e-3;

/// The whole cost, in the translations alone. Vectors have a row for each pose.
class TranslationProblem : public ProblemOnPoses {
 public:
  TranslationProblem(const AgentContext& agent, Lifted& estimate, const Sparsifier& sparsifier)
      : ProblemOnPoses(agent, estimate), sparsifier_(sparsifier) {}

  CostAndGradient evaluate() const override {
    const LocalGraph& graph = agent().graph;
    CostAndGradient result{own_cost(graph, point()), Matrix::Zero(graph.size(), graph.dimension)};
    for (const Edge& edge : graph.edges) {
      const Vector3 force = 2 * edge.tau * translation_error(edge, point());
      result.gradient.row(edge.to) += force.head(graph.dimension);
      result.gradient.row(edge.from) -= force.head(graph.dimension);
    }
    return result;
  }

  void precondition(TeamSolver& solver) const override {
    std::vector<double> weights;
    for (const Edge& edge : agent().graph.edges) weights.push_back(2 * edge.tau);
    solver.set_laplacian(weights, sparsifier_);
  }

  bool has_constant_matrix() const override { return true; }

  void move(const Matrix& step) override {
    for (int pose = 0; pose < agent().graph.size(); ++pose) {
      point()[pose].translation.head(step.cols()) += step.row(pose);
    }
  }

 private:
  Sparsifier sparsifier_;
};

}  // namespace

bool TwoStage::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  TeamSolver solver(agent_, Slot::kMethod, 1);
  RotationProblem rotations(agent_, iterate.x, sparsifier_);
  const bool has_averaged =
      Minimiser(agent_, rotations, solver, kRotationShare * tolerance).run_unreported(counter);

  TranslationProblem translations(agent_, iterate.x, sparsifier_);
  Minimiser minimiser(agent_, translations, solver, tolerance);
  if (has_averaged && !counter.exhausted()) return minimiser.run(counter, iterate.cost);
  // The old translations do not suit the new rotations at all.
  minimiser.iterate();
  minimiser.check_last_step();
  return false;
}

}  // namespace covey
