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
#include "agent/relaxation/escape.h"
#include "agent/relaxation/rounding.h"
#include "agent/relaxation/verdict.h"
#include "common/base/limits.h"

namespace covey {
namespace {

constexpr std::string_view kRoundPhase = "round";

constexpr int kMostClimbs = 7;
/// Climbs in a row that gain less than the bound may give away.
constexpr int kMostSmallGains = 2;

/// The Cholesky test passes only where the cost is much closer to its least than the gap to be
/// proved. These are the tolerances of the first and second attempts, as fractions of that gap.
constexpr double kFirstAttempt = 1e-2;
constexpr double kSecondAttempt = 1e-5;

/// After a climb, the search need only come near enough for the rounding to find the right basin.
constexpr double kRoughTolerance = 1e-5;

/// Where the relaxation is not tight, the part of that gap which its bound may give away.
constexpr double kSlackShare = 0.1;

class Staircase {
 public:
  Staircase(const Robot& robot, const SolveOptions& options, LocalSearch& search,
            TranslationSolver& translations, Lifted start, Poses& poses)
      : robot_(robot),
        options_(options),
        search_(search),
        translations_(translations),
        limit_(options.max_iterations.value_or(0)),
        counter_(robot.radio.observer(), limit_, true, [this] { offer_iterate(); }),
        iterate_{std::move(start)},
        poses_(poses),
        verdict_{.gap = options.gap},
        is_flat_(options.init != Init::kRandom || is_at_rank_d()) {}

  Outcome climb() {
    Team& team = robot_.radio.team();
    team.set_needs_others(!is_flat_);
    descend(tolerance());
    int small_gains = 0;
    for (int climbs = 0; options_.certify != Certify::kNone; ++climbs) {
      const bool may_climb =
          climbs < kMostClimbs && small_gains < kMostSmallGains && iterate_.x.cols() < kMostRank;
      const bool has_climbed = options_.certify == Certify::kPower ? test_by_power(may_climb)
                                                                   : test_by_cholesky(may_climb);
      if (!has_climbed) break;
      is_flat_ = false;
      team.set_needs_others(false);  // There are poses to fall back on.
      const double before = iterate_.cost;
      descend(std::max(tolerance(), kRoughTolerance));
      small_gains = before - iterate_.cost < slack() * before ? small_gains + 1 : 0;
    }
    return verdict_.outcome();
  }

  /// Search and test, with no climb. `prepare` runs between the two.
  Outcome stay(const std::function<void()>& prepare) {
    descend(tolerance());
    prepare();
    if (options_.certify == Certify::kPower) test_by_power(false);
    if (options_.certify == Certify::kCholesky && !prove(slack())) prove_any_bound();
    return verdict_.outcome();
  }

  /// After a stop, makes what poses it can of the iterate.
  void salvage() {
    const bool is_first = std::isinf(verdict_.cost);
    if (is_first || (is_at_rank_d() && iterate_.cost < verdict_.cost)) {
      poses_ = flatten(robot_.graph, iterate_.x);
    }
    if (is_flat_ || !is_first) offer(poses_);
    if (is_at_rank_d() || !robot_.radio.can_add_up()) return;
    Iterate rounded = round();
    if (rounded.cost < verdict_.cost) keep(rounded);
  }

  void offer(const Poses& poses) const {
    robot_.radio.observer().offer(trajectory_of(robot_.graph, poses));
  }

 private:
  void offer_iterate() const {
    if (is_flat_) offer(flatten(robot_.graph, iterate_.x));
  }

  bool is_at_rank_d() const { return iterate_.x.cols() == robot_.graph.dimension; }

  /// Newton's method gains digits for next to nothing, so it always takes those that a proof needs.
  double tolerance() const {
    const bool is_fine =
        !is_peer_to_peer(options_.method) || options_.certify == Certify::kCholesky;
    return is_fine ? kFirstAttempt * options_.gap : options_.gap;
  }

  /// The relative gap to ask of a bound.
  double slack() const {
    if (is_at_rank_d()) return options_.gap;
    return std::clamp(kSlackShare * (verdict_.cost / iterate_.cost - 1), options_.gap, 1.0);
  }

  void search(Iterate& iterate, double tolerance, IterationCounter& counter) {
    if (search_.minimise(iterate, tolerance, counter)) return;
    throw Stopped(iteration_limit_reason(limit_));
  }

  void descend(double tolerance) {
    robot_.radio.begin_phase(phase::kOptimise);
    verdict_.rank = std::max(verdict_.rank, static_cast<int>(iterate_.x.cols()));
    search(iterate_, tolerance, counter_);
    if (is_at_rank_d()) {
      keep(iterate_);
    } else {
      round_and_refine();
    }
    verdict_.relaxed_cost = iterate_.cost;
  }

  void round_and_refine() {
    robot_.radio.begin_phase(kRoundPhase);
    Iterate rounded = round();
    const double same =
        kFinestTolerance * robot_.totals.poses * iterate_.cost + robot_.totals.negligible_cost();
    if (std::abs(rounded.cost - iterate_.cost) > same) {
      IterationCounter counter(robot_.radio.observer(), limit_, false);
      try {
        search(rounded, tolerance(), counter);
      } catch (const Stopped&) {
        if (rounded.cost < verdict_.cost) keep(rounded);
        throw;
      }
    }
    if (rounded.cost >= verdict_.cost) return;
    keep(rounded);
    if (rounded.cost <= iterate_.cost * (1 + tolerance()) + same) iterate_ = std::move(rounded);
  }

  Iterate round() const {
    const Poses poses = round_as_team(robot_, iterate_.x);
    std::array cost{own_cost(robot_.graph, poses)};
    robot_.radio.add_up(cost);
    return {lift(robot_.graph, poses, robot_.graph.dimension), cost[0]};
  }

  void keep(const Iterate& flat) {
    poses_ = flatten(robot_.graph, flat.x);
    verdict_.cost = flat.cost;
  }

  // Each test climbs if it fails and may, and returns whether it did.

  bool test_by_power(bool may_climb) {
    robot_.radio.begin_phase(phase::kCertify);
    const Eigenpair least = least_eigenpair(robot_, iterate_, options_.seed);
    verdict_.power = least.finding;
    return least.finding.is_negative() && may_climb &&
           escape_saddle(robot_, least.vector, iterate_);
  }

  bool test_by_cholesky(bool may_climb) {
    if (prove(slack()) && (!is_at_rank_d() || verdict_.is_certified())) return false;
    descend(kSecondAttempt * slack());
    if (prove(slack())) return false;
    if (may_climb) {
      const Matrix way_down = downward_direction(robot_, iterate_, options_.seed);
      if (escape_saddle(robot_, way_down, iterate_)) return true;
    }
    prove_any_bound();
    return false;
  }

  /// A larger shift may yet give a bound, though a weaker one.
  void prove_any_bound() {
    for (double asked = 4 * slack(); asked < 100 && !prove(asked);) asked *= 4;
  }

  bool prove(double asked) {
    robot_.radio.begin_phase(phase::kCertify);
    const Certificate certificate = certify(robot_, translations_, asked, iterate_.x);
    verdict_.relaxed_cost = iterate_.cost = certificate.cost;
    if (is_at_rank_d()) keep(iterate_);
    verdict_.add(certificate, asked);
    return certificate.lower_bound.has_value();
  }

  const Robot& robot_;
  const SolveOptions& options_;
  LocalSearch& search_;
  TranslationSolver& translations_;
  int limit_;
  IterationCounter counter_;
  Iterate iterate_;
  Poses& poses_;
  Verdict verdict_;
  /// Whether the iterate lies in the first d dimensions, and so rounds by dropping the rest.
  bool is_flat_;
};

}  // namespace

Outcome climb_staircase(const Robot& robot, const SolveOptions& options, LocalSearch& search,
                        TranslationSolver& translations, Lifted start, Poses& poses,
                        const std::function<void()>& instead_of_climbing) {
  Staircase staircase(robot, options, search, translations, std::move(start), poses);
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
