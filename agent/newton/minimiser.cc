#include "agent/newton/minimiser.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

namespace covey {
namespace {

/// Below the first of these agreements the matrix may be at fault. Above the second the cost is
/// flatter than any matrix of ours, as gross outliers make it, and only the memory of L-BFGS can
/// tell.
constexpr double kPoorAgreement = 0.3;
constexpr double kFlatAgreement = 1.3;

/// How much stiffer than an old matrix the cost may prove.
constexpr double kMaxStiffnessRatio = 5;

/// A step may predict this many times the decrease that the one before it did.
constexpr double kMaxGrowth = 3;
constexpr double kLongestStep = 30;

/// A step that predicts a decrease of less than this fraction of the cost leaves the matrix good
/// for the next.
constexpr double kSmallStep = 1e-3;

/// No matrix is used for more than kMaxRounds. Clustered summaries that last so long, or fail
/// twice, are replaced by exact ones.
constexpr int kMaxRounds = 45;
constexpr int kClusterFailures = 2;

/// How many rounds the point may stay above the best estimate.
constexpr int kMaxRoundsAboveBest = 4;
constexpr int kMaxBacktracks = 12;
constexpr double kShrink = 0.25;

/// Returns whether some motion may be free of cost, or nearly. Along it a step can be long for no
/// gain, and mostly rounding error.
bool may_have_free_motion(const AgentContext& agent) {
  return agent.totals.sightings > 0 || agent.graph.model.noise == Noise::kFull;
}

Direction scaled(Direction direction, double factor) {
  direction.step *= factor;
  direction.slope *= factor;
  return direction;
}

}  // namespace

Minimiser::Minimiser(const AgentContext& agent, ManifoldProblem& problem, TeamSolver& solver,
                     double tolerance, std::size_t memory)
    : agent_(agent),
      problem_(problem),
      solver_(solver),
      tolerance_(std::max(tolerance, kFinestTolerance)),
      lbfgs_(agent.graph.own * solver.block_size(), memory) {
  if (may_have_free_motion(agent)) solver.use_double_precision();
}

bool Minimiser::run(IterationCounter& counter, double& cost, int max_rounds) {
  for (int round = 0; round < max_rounds && !done(); ++round) {
    if (counter.exhausted()) {
      check_last_step();
      cost = best_.cost;
      return false;
    }
    iterate();
    cost = best_.cost;
    counter.count(cost, best_.gradient_norm);
  }
  return true;
}

bool Minimiser::run_unreported(IterationCounter& counter) {
  for (; !done() && !counter.exhausted(); counter.count()) iterate();
  if (!done()) check_last_step();
  return done();
}

bool Minimiser::stalled() const { return backtracks_ > kMaxBacktracks; }

void Minimiser::iterate(std::span<double> sums) {
  Reading here = read_point(sums);
  if (here.cost <= best_.cost) {
    problem_.keep();
    best_ = here;
    reach_ = backtracks_ > 0 ? reach_ : std::min(1.0, 2 * reach_);
    rounds_above_best_ = backtracks_ = 0;
    converged_ = here.promise() <= tolerance_ * here.cost + agent_.totals.negligible_cost();
  } else {
    ++rounds_above_best_;
  }

  if (converged_) {
    problem_.move(here.next.step);
    may_have_free_motion(agent_) ? check_last_step() : problem_.keep();
  } else if (rounds_above_best_ > (reach_ < 1 ? 0 : kMaxRoundsAboveBest)) {
    backtrack();
  } else if (matrix_has_failed(here)) {
    replace_matrix();
  } else {
    advance(std::move(here));
  }
}

void Minimiser::check_last_step() {
  const CostAndGradient here = problem_.evaluate();
  std::array totals{here.cost};
  agent_.comm.add_up(totals);
  if (totals[0] > best_.cost) return;
  problem_.keep();
  best_.cost = totals[0];
}

Minimiser::Reading Minimiser::read_point(std::span<double> sums) {
  if (matrix_age_++ == 0) {
    problem_.precondition(solver_);
    lbfgs_.clear();
  }
  const CostAndGradient here = problem_.evaluate();
  const Index own_rows = agent_.graph.own * solver_.block_size();
  std::vector<double> totals{here.cost, here.gradient.topRows(own_rows).squaredNorm()};
  totals.insert(totals.end(), sums.begin(), sums.end());
  const std::size_t first_product = totals.size();
  lbfgs_.append_products(last_step_, here.gradient, totals);

  Solution z = solver_.solve(here.gradient, totals);

  std::copy_n(totals.begin() + 2, sums.size(), sums.begin());
  lbfgs_.update(last_step_, std::move(z.x), z.energy, std::span(totals).subspan(first_product));
  const double agreement =
      last_step_.slope < 0 ? 2 * (totals[0] - last_cost_) / last_step_.slope : 1;
  return {totals[0], std::sqrt(totals[1]), agreement, lbfgs_.direction()};
}

bool Minimiser::matrix_has_failed(const Reading& here) const {
  if (problem_.has_constant_matrix() || matrix_age_ == 1) return false;
  if (matrix_age_ >= kMaxRounds) return true;
  if (matrix_age_ == 2 && here.agreement < kPoorAgreement) return true;
  return here.agreement < kFlatAgreement && lbfgs_.stiffness_ratio() > kMaxStiffnessRatio;
}

void Minimiser::advance(Reading here) {
  double length = reach_;
  if (matrix_age_ > 1) {
    // Where the cost does not curve upwards at all, L-BFGS learns nothing: lengthen the step.
    const double limit = kMaxGrowth * last_step_.slope / here.next.slope;
    length = std::min(limit, here.agreement >= 2 ? kLongestStep * reach_ : reach_);
  }
  const bool is_floppy =
      matrix_failures_ > 0 && !solver_.is_clustered() && here.agreement < kFlatAgreement;
  if (is_floppy && here.promise() > kSmallStep * here.cost) matrix_age_ = 0;
  last_cost_ = here.cost;
  take(scaled(std::move(here.next), length));
}

/// Asks for a new matrix. A last step that raised the cost is undone only if its matrix was old.
void Minimiser::replace_matrix() {
  if (matrix_age_ > 2 && rounds_above_best_ > 0) problem_.go_back();
  if (++matrix_failures_ >= kClusterFailures || matrix_age_ >= kMaxRounds) {
    solver_.use_exact_summaries();
  }
  matrix_age_ = 0;
  last_step_ = {};
}

void Minimiser::backtrack() {
  problem_.go_back();
  if (!problem_.has_constant_matrix() && !std::exchange(has_gone_back_, true)) {
    // On a very stiff graph the step may have been mostly rounding error. Find it again.
    solver_.use_double_precision();
    matrix_age_ = 0;
    last_step_ = {};
    return;
  }
  ++backtracks_;
  ++setbacks_;
  reach_ *= kShrink;
  lbfgs_.clear();
  last_cost_ = best_.cost;
  take(scaled(best_.next, reach_));
}

void Minimiser::take(Direction direction) {
  problem_.move(direction.step);
  last_step_ = std::move(direction);
}

}  // namespace covey
