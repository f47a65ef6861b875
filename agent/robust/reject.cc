#include "agent/robust/reject.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/asapp/asapp.h"
#include "agent/cost.h"
#include "agent/methods.h"
#include "agent/peer/exchange.h"
#include "agent/robust/doubt.h"
#include "agent/robust/graduation.h"
#include "agent/start/meet.h"
#include "agent/start/start.h"

namespace covey {
namespace {

constexpr std::string_view kRobustPhase = "robust";
constexpr double kRoughTolerance = 1e-2;
constexpr double kFineTolerance = 1e-4;
constexpr int kMostSettlings = 10;
constexpr int kFullEffort = 5;
/// With a larger share of its loop closures rejected, a graph is not taken for a clean one.
constexpr double kFewRejected = 0.3;

/// An estimate, and the team's figures there by the edges' own weights.
struct Candidate {
  Poses poses;
  double kept_cost = 0;
  double penalty = 0;
  double judged = 0;
  double rejected = 0;

  double cost() const { return kept_cost + penalty; }
};

class Rejection {
 public:
  Rejection(LocalGraph& graph, const Robot& robot, const SolveOptions& options, Poses& poses)
      : graph_(graph), robot_(robot), options_(options), poses_(poses) {
    // The methods of the papers are for the final weights. They add nothing to rough searches.
    // Two-stage's rotations would be blind to landmarks.
    const bool stays = options.method == Method::kTwoStage && robot.totals.sightings == 0;
    if (!is_peer_to_peer(options.method) && !stays) options_.method = Method::kNewton;
  }

  void run() {
    const Poses start = poses_;
    graduate(options_.method == Method::kAsapp ? find_doubted(graph_, start) : fit_undoubted());
    if (options_.method == Method::kAsapp) return;
    const Candidate first = assess(poses_);
    if (first.rejected == 0) return;

    if (first.rejected <= kFewRejected * first.judged) {
      // To lose a true edge is worse than its ceiling says, so here rejections count double.
      Lifted x = lift(graph_, poses_, graph_.dimension);
      search(x, kRoughTolerance, kFullEffort);
      Candidate clean = assess(flatten(graph_, x));
      if (clean.cost() + clean.penalty < first.cost() + first.penalty) {
        poses_ = std::move(clean.poses);
        return;
      }
    }

    // Until the second attempt has proved better, a stop finds the first.
    Poses second = start;
    Rejection(graph_, robot_, options_, second).graduate({});
    if (assess(second).cost() < first.cost()) poses_ = std::move(second);
  }

  void try_newcomers(const Rejected& known) {
    const std::vector<bool> doubted = find_doubted(graph_, poses_);
    // For each of the two trials, the edges that are left out of it, and how many it adds.
    std::array<std::vector<bool>, 2> left_out;
    std::array<double, 2> added{};
    for (std::size_t k = 0; k < graph_.edges.size(); ++k) {
      const Edge& edge = graph_.edges[k];
      const bool is_misfit = edge_cost(edge, poses_) > edge.ceiling;
      const bool is_new = !known.contains({graph_.keys[edge.from], graph_.keys[edge.to]});
      left_out[0].push_back(is_misfit && (!is_new || doubted[k]));
      left_out[1].push_back(is_misfit && !is_new);
      if (is_misfit && is_new) ++added[doubted[k] ? 1 : 0];
    }
    robot_.radio.add_up(added);
    if (added[0] + added[1] == 0) return;

    const Poses start = poses_;
    double least = assess(start).cost();
    for (const std::size_t trial : {0, 1}) {
      if (added[trial] == 0) continue;
      Candidate candidate = assess(fit(start, left_out[trial]));
      if (candidate.cost() >= least) continue;
      least = candidate.cost();
      poses_ = std::move(candidate.poses);
    }
  }

  void take_if_better(Poses other) {
    const double now = assess(poses_).cost();
    if (assess(other).cost() < now) poses_ = std::move(other);
  }

 private:
  /// The first pass takes the drift out of each robot's trajectory, so the robots can then be
  /// aligned better. Returns the edges that are still doubted.
  std::vector<bool> fit_undoubted() {
    poses_ = fit(poses_, find_doubted(graph_, poses_));
    realign(robot_, options_, poses_);
    std::vector<bool> doubted = find_doubted(graph_, poses_);
    poses_ = fit(poses_, doubted);
    return doubted;
  }

  /// Least squares on the edges that are not doubted.
  Poses fit(const Poses& start, const std::vector<bool>& doubted) {
    Lifted x = lift(graph_, start, graph_.dimension);
    Graduation graduation(graph_, doubted);
    graduation.reweigh(x);
    search(x, kRoughTolerance, kFullEffort);
    return flatten(graph_, x);
  }

  void graduate(std::vector<bool> doubted) {
    Lifted x = lift(graph_, poses_, graph_.dimension);
    Graduation graduation(graph_, std::move(doubted));
    graduation.begin(robot_.radio, x);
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

  Candidate assess(Poses poses) const {
    std::array<double, 4> sums{};
    auto& [kept_cost, penalty, judged, rejected] = sums;
    for (const Edge& edge : graph_.edges) {
      if (!graph_.counts(edge)) continue;
      const double cost = edge_cost(edge, poses);
      if (!edge.is_trusted()) ++judged;
      if (cost > edge.ceiling) ++rejected;
      (cost > edge.ceiling ? penalty : kept_cost) += std::min(cost, edge.ceiling);
    }
    robot_.radio.add_up(sums);
    return {std::move(poses), kept_cost, penalty, judged, rejected};
  }

  LocalGraph& graph_;
  const Robot& robot_;
  SolveOptions options_;
  Poses& poses_;
};

/// The spanning-tree estimate, in the frame of `near`.
Poses aligned_odometry(const Robot& robot, const SolveOptions& options, const Poses& near) {
  const LocalGraph& graph = robot.graph;
  const Poses chained = robot.pieces.chained_poses(options.seed);
  Poses poses(graph.size());
  for (int pose = 0; pose < graph.own; ++pose) {
    const int root = robot.pieces.roots()[robot.pieces.frame_of(pose)];
    poses[pose] = near[root] * between(chained[root], chained[pose]);
  }
  exchange_poses(robot, poses);
  realign(robot, options, poses);
  return poses;
}

}  // namespace

void reject_outliers(LocalGraph& graph, const Robot& robot, SolveOptions options, Poses& poses) {
  // Without odometry the tree itself is made of doubtful edges, and their average is the safer
  // start.
  if (options.init == Init::kTree && robot.totals.trusted < robot.totals.poses / 2)
    options.init = Init::kChordal;
  poses = start_poses(robot, options, poses);

  robot.radio.begin_phase(kRobustPhase);
  Rejection(graph, robot, options, poses).run();
}

void try_newcomers(LocalGraph& graph, const Robot& robot, const SolveOptions& options,
                   const Rejected& known, Poses& poses) {
  robot.radio.begin_phase(kRobustPhase);
  Rejection(graph, robot, options, poses).try_newcomers(known);
}

void review_verdicts(LocalGraph& graph, const Robot& robot, const SolveOptions& options,
                     Poses& poses) {
  Poses fresh = aligned_odometry(robot, options, poses);
  reject_outliers(graph, robot, options, fresh);
  Rejection(graph, robot, options, poses).take_if_better(std::move(fresh));
}

Rejected rejected_by(const LocalGraph& graph, const Poses& poses) {
  Rejected rejected;
  for (const Edge& edge : graph.edges) {
    if (!poses.empty() && edge_cost(edge, poses) > edge.ceiling)
      rejected.emplace(graph.keys[edge.from], graph.keys[edge.to]);
  }
  return rejected;
}

}  // namespace covey
