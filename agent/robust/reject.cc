#include "agent/robust/reject.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/asapp/asapp.h"
#include "agent/cost.h"
#include "agent/methods.h"
#include "agent/robust/graduation.h"
#include "agent/start/start.h"

namespace covey {
namespace {

constexpr std::string_view kRobustPhase = "robust";
constexpr double kRoughTolerance = 1e-2;
constexpr double kFineTolerance = 1e-4;
constexpr int kMostSettlings = 10;
/// With a larger share of its loop closures rejected, a graph is not taken for a clean one.
constexpr double kFewRejected = 0.3;

/// The team's figures at an estimate, by the edges' own weights.
struct Tally {
  double truncated_cost = 0;
  double judged = 0;
  double rejected = 0;
};

class Rejection {
 public:
  Rejection(LocalGraph& graph, const Robot& robot, const SolveOptions& options, Poses& poses)
      : graph_(graph), robot_(robot), options_(options), poses_(poses) {
    // The methods of the papers are for the final weights. They add nothing to rough searches.
    if (!is_peer_to_peer(options.method) && options.method != Method::kTwoStage)
      options_.method = Method::kNewton;
  }

  void graduate() {
    Lifted x = lift(graph_, poses_, graph_.dimension);
    Graduation graduation(graph_, robot_.radio, x);
    if (options_.method == Method::kAsapp) {
      Asapp(robot_, options_).graduate(graduation, x);
      poses_ = flatten(graph_, x);
      return;
    }
    while (!graduation.is_over()) {
      graduation.reweigh(x);
      search(x, kRoughTolerance, 1);
      poses_ = flatten(graph_, x);
    }
    for (int settling = 0; settling < kMostSettlings; ++settling) {
      std::array changed{static_cast<double>(graduation.reweigh(x))};
      robot_.radio.add_up(changed);
      if (changed[0] == 0) return;
      search(x, kFineTolerance, 2);
      poses_ = flatten(graph_, x);
    }
  }

  /// A lone true loop closure after much drift can look false from the start. So if few were
  /// rejected, the team sees whether believing all of them costs less.
  void try_believing_all() {
    if (options_.method == Method::kAsapp) return;
    const Tally wary = tally(poses_);
    if (wary.rejected == 0 || wary.rejected > kFewRejected * wary.judged) return;
    Lifted x = lift(graph_, poses_, graph_.dimension);
    search(x, kRoughTolerance, 4);
    Poses trusting = flatten(graph_, x);
    if (tally(trusting).truncated_cost < wary.truncated_cost) poses_ = std::move(trusting);
  }

 private:
  /// A few iterations, in units of what one set of weights needs.
  void search(Lifted& x, double tolerance, int effort) const {
    const int unit = is_peer_to_peer(options_.method)       ? 30
                     : options_.method == Method::kTwoStage ? 12
                                                            : 3;
    TranslationSolver translations(robot_);
    IterationCounter counter(robot_.radio.observer(), effort * unit, false);
    Iterate iterate{std::move(x)};
    make_search(robot_, options_, translations)->minimise(iterate, tolerance, counter);
    x = std::move(iterate.x);
  }

  Tally tally(const Poses& poses) const {
    std::array sums{0.0, 0.0, 0.0};
    for (const Edge& edge : graph_.edges) {
      if (!graph_.counts(edge)) continue;
      const double cost = edge_cost(edge, poses);
      sums[0] += std::min(cost, edge.ceiling);
      sums[1] += edge.is_trusted() ? 0 : 1;
      sums[2] += cost > edge.ceiling ? 1 : 0;
    }
    robot_.radio.add_up(sums);
    return {sums[0], sums[1], sums[2]};
  }

  LocalGraph& graph_;
  const Robot& robot_;
  SolveOptions options_;
  Poses& poses_;
};

}  // namespace

void reject_outliers(LocalGraph& graph, const Robot& robot, SolveOptions options, Poses& poses) {
  // Without odometry the tree itself is made of doubtful edges, and their average is the safer
  // start.
  if (options.init == Init::kTree && robot.totals.trusted < robot.totals.poses / 2)
    options.init = Init::kChordal;
  poses = start_poses(robot, options, poses);

  robot.radio.begin_phase(kRobustPhase);
  Rejection rejection(graph, robot, options, poses);
  rejection.graduate();
  rejection.try_believing_all();
}

}  // namespace covey
