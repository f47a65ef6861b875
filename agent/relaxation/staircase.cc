#include "agent/relaxation/staircase.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <utility>

#include "agent/certificate/certify.h"
#include "agent/certificate/curvature.h"
#include "agent/certificate/power.h"
#include "agent/cost.h"
#include "agent/methods.h"
#include "agent/peer/exchange.h"
#include "agent/relaxation/escape.h"
#include "agent/relaxation/rounding.h"
#include "agent/relaxation/staircase_result.h"
#include "common/base/limits.h"

namespace covey {
namespace {

constexpr std::string_view kRoundPhase = "round";

constexpr int kMaxClimbs = 7;
/// The max number of climbs in a row whose relative gain is less than slack().
constexpr int kMaxSmallGains = 2;

/// The Cholesky test passes only where the cost is much closer to its minimum than the gap to be
/// proved. The first and second attempts search to these fractions of that gap.
constexpr double kFirstAttempt = 1e-2;
constexpr double kSecondAttempt = 1e-5;

/// After a climb, the search need only come near enough for the rounding to find the right basin.
constexpr double kToleranceAfterClimb = 1e-5;

/// Where the relaxation is not tight, the fraction of its gap by which its bound may be loose.
constexpr double kSlackFraction = 0.1;

class Staircase {
 public:
  Staircase(const AgentContext& agent, const SolveOptions& options, LocalSearch& search,
            TranslationSolver& translations, Lifted start, Poses& poses)
      : agent_(agent),
        options_(options),
        search_(search),
        translations_(translations),
        limit_(options.max_iterations.value_or(0)),
        counter_(agent.comm.observer(), limit_, true, [this] { offer_iterate(); }),
        iterate_{std::move(start)},
        poses_(poses),
        result_{.gap = options.gap},
        is_flat_(options.init != Init::kRandom || is_at_rank_d()) {}

  Outcome climb() {
    Team& team = agent_.comm.team();
    team.set_waiting(is_flat_ ? Waiting::kNormal : Waiting::kPatient);
    descend(tolerance());
    int small_gains = 0;
    for (int climbs = 0; options_.certify != Certify::kNone; ++climbs) {
      const bool may_climb =
          climbs < kMaxClimbs && small_gains < kMaxSmallGains && iterate_.x.cols() < kMaxRank;
      const bool has_climbed = options_.certify == Certify::kPower ? test_by_power(may_climb)
                                                                   : test_by_cholesky(may_climb);
      if (!has_climbed) break;
      is_flat_ = false;
      team.set_waiting(Waiting::kNormal);  // There are poses to fall back on.
      const double before = iterate_.cost;
      descend(std::max(tolerance(), kToleranceAfterClimb));
      small_gains = before - iterate_.cost < slack() * before ? small_gains + 1 : 0;
    }
    // At a higher rank, the test has not seen the poses that it certifies.
    if (result_.is_certified() && !is_at_rank_d()) result_.cost = cost_at_owners(poses_);
    return result_.outcome();
  }

  /// Searches and tests without raising the rank. `prepare` runs between the two.
  Outcome stay(const std::function<void()>& prepare) {
    descend(tolerance());
    prepare();
    if (options_.certify == Certify::kPower) test_by_power(false);
    if (options_.certify == Certify::kCholesky && !prove(slack())) prove_any_bound();
    return result_.outcome();
  }

  /// After a stop, leaves in `poses_` the best poses that can be had from the iterate.
  void salvage() {
    const bool is_first = std::isinf(result_.cost);
    if (is_first || (is_at_rank_d() && iterate_.cost < result_.cost)) {
      poses_ = flatten(agent_.graph, iterate_.x);
    }
    if (is_flat_ || !is_first) offer(poses_);
    if (is_at_rank_d() || !agent_.comm.can_add_up()) return;
    Iterate rounded = round();
    if (rounded.cost < result_.cost) keep(rounded);
  }

  void offer(const Poses& poses) const {
    agent_.comm.observer().offer(trajectory_of(agent_.graph, poses));
  }

 private:
  void offer_iterate() const {
    if (is_flat_) offer(flatten(agent_.graph, iterate_.x));
  }

  bool is_at_rank_d() const { return iterate_.x.cols() == agent_.graph.dimension; }

  /// Returns the search's tolerance. Extra digits cost Newton's method very little, so it always
  /// converges as far as a proof needs.
  double tolerance() const {
    const bool is_fine =
        !traits_of(options_.method).is_peer_to_peer || options_.certify == Certify::kCholesky;
    return is_fine ? kFirstAttempt * options_.gap : options_.gap;
  }

  /// Returns the relative gap to ask of a bound.
  double slack() const {
    if (is_at_rank_d()) return options_.gap;
    return std::clamp(kSlackFraction * (result_.cost / iterate_.cost - 1), options_.gap, 1.0);
  }

  void search(Iterate& iterate, double tolerance, IterationCounter& counter) {
    if (search_.minimise(iterate, tolerance, counter)) return;
    throw Stopped(iteration_limit_reason(limit_));
  }

  void descend(double tolerance) {
    agent_.comm.begin_phase(phase::kOptimise);
    result_.rank = std::max(result_.rank, static_cast<int>(iterate_.x.cols()));
    search(iterate_, tolerance, counter_);
    if (is_at_rank_d()) {
      keep(iterate_);
    } else {
      round_and_refine();
    }
    result_.relaxed_cost = iterate_.cost;
  }

  void round_and_refine() {
    agent_.comm.begin_phase(kRoundPhase);
    Iterate rounded = round();
    const double same =
        kFinestTolerance * agent_.totals.poses * iterate_.cost + agent_.totals.negligible_cost();
    if (std::abs(rounded.cost - iterate_.cost) > same) {
      IterationCounter counter(agent_.comm.observer(), limit_, false);
      try {
        search(rounded, tolerance(), counter);
      } catch (const Stopped&) {
        if (rounded.cost < result_.cost) keep(rounded);
        throw;
      }
    }
    if (rounded.cost >= result_.cost) return;
    keep(rounded);
    if (rounded.cost <= iterate_.cost * (1 + tolerance()) + same) iterate_ = std::move(rounded);
  }

  Iterate round() const {
    Poses poses = round_as_team(agent_, iterate_.x);
    const double cost = cost_at_owners(poses);
    return {lift(agent_.graph, poses, agent_.graph.dimension), cost};
  }

  /// Returns the team's cost, after overwriting the ghosts if any differs from its owner's pose.
  /// Where two rotations are equally near a lifted pose, processors may choose differently.
  double cost_at_owners(Poses& poses) const {
    const LocalGraph& graph = agent_.graph;
    Lifted x = lift(graph, poses, graph.dimension);
    std::array sums{own_cost(graph, poses), ghost_checksum(graph, pose_rows(graph), x)};
    agent_.comm.add_up(sums);
    if (sums[1] == 0) return sums[0];
    repair_ghosts(agent_, pose_rows(graph), x);
    poses = flatten(graph, x);
    std::array cost{own_cost(graph, poses)};
    agent_.comm.add_up(cost);
    return cost[0];
  }

  void keep(const Iterate& flat) {
    poses_ = flatten(agent_.graph, flat.x);
    result_.cost = flat.cost;
  }

  // Each test_by_*() raises the rank if the test fails and `may_climb`, and returns whether it did.

  bool test_by_power(bool may_climb) {
    agent_.comm.begin_phase(phase::kCertify);
    const Eigenpair least = least_eigenpair(agent_, iterate_, options_.seed);
    result_.power = least.result;
    return least.result.is_negative() && may_climb && escape_saddle(agent_, least.vector, iterate_);
  }

  bool test_by_cholesky(bool may_climb) {
    if (prove(slack()) && (!is_at_rank_d() || result_.is_certified())) return false;
    descend(kSecondAttempt * slack());
    if (prove(slack())) return false;
    if (may_climb) {
      const Matrix way_down = downward_direction(agent_, iterate_, options_.seed);
      if (escape_saddle(agent_, way_down, iterate_)) return true;
    }
    prove_any_bound();
    return false;
  }

  /// A larger shift may yet give a bound, though a weaker one.
  void prove_any_bound() {
    for (double asked = 4 * slack(); asked < 100 && !prove(asked);) asked *= 4;
  }

  bool prove(double asked) {
    agent_.comm.begin_phase(phase::kCertify);
    const Certificate certificate = certify(agent_, translations_, asked, iterate_.x);
    result_.relaxed_cost = iterate_.cost = certificate.cost;
    if (is_at_rank_d()) keep(iterate_);
    result_.add(certificate, asked);
    return certificate.lower_bound.has_value();
  }

  const AgentContext& agent_;
  const SolveOptions& options_;
  LocalSearch& search_;
  TranslationSolver& translations_;
  int limit_;
  IterationCounter counter_;
  Iterate iterate_;
  Poses& poses_;
  StaircaseResult result_;
  /// Whether the iterate lies in the first d dimensions, and so rounds by dropping the rest.
  bool is_flat_;
};

}  // namespace

Outcome climb_staircase(const AgentContext& agent, const SolveOptions& options, LocalSearch& search,
                        TranslationSolver& translations, Lifted start, Poses& poses,
                        const std::function<void()>& instead_of_climbing) {
  Staircase staircase(agent, options, search, translations, std::move(start), poses);
  try {
    Outcome outcome = instead_of_climbing ? staircase.stay(instead_of_climbing) : staircase.climb();
    staircase.offer(poses);
    return outcome;
  } catch (const Stopped&) {
    staircase.salvage();
    throw;
  }
}

}  // namespace covey
