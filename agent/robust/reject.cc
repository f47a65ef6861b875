#include "agent/robust/reject.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/cost.h"
#include "agent/init/align_team.h"
#include "agent/init/initialise.h"
#include "agent/methods.h"
#include "agent/peer/exchange.h"
#include "agent/relaxation/local_search.h"
#include "agent/robust/gnc_weights.h"
#include "agent/robust/unsupported.h"

namespace covey {
namespace {

constexpr std::string_view kRobustPhase = "robust";
constexpr double kRoughTolerance = 1e-2;
constexpr double kFineTolerance = 1e-4;
constexpr int kMaxSettlings = 10;
constexpr int kFullEffort = 5;
/// If a larger fraction of its loop closures is rejected, a graph is assumed to have outliers.
constexpr double kFewRejected = 0.3;

/// An estimate, and the team's truncated cost there, with the edges' original weights.
struct Candidate {
  Poses poses;
  double kept_cost = 0;
  double penalty = 0;
  double closures = 0;
  double rejected = 0;

  double cost() const { return kept_cost + penalty; }
};

/// Returns the method for the rough solves of GNC, given the one that the user chose.
Method gnc_method(Method chosen, const TeamTotals& totals) {
  switch (traits_of(chosen).gnc_solver) {
    case GncSolver::kItself:
      return chosen;
    case GncSolver::kItselfUnlessLandmarks:
      return totals.sightings == 0 ? chosen : Method::kNewton;

    case GncSolver::kNewton:
    case GncSolver::kUnsupported:
      break;
  }
  return Method::kNewton;
}

class Rejection {
 public:
  Rejection(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options, Poses& poses)
      : graph_(graph), agent_(agent), options_(options), poses_(poses) {
    options_.method = gnc_method(options.method, agent.totals);
  }

  void run() {
    const Poses start = poses_;
    run_gnc(is_asynchronous() ? find_unsupported(graph_, start) : fit_supported());
    if (is_asynchronous()) return;
    const Candidate first = assess(poses_);
    if (first.rejected == 0) return;

    if (first.rejected <= kFewRejected * first.closures) {
      // Rejecting an inlier does more harm than its ceiling says, so here rejections count double.
      Lifted x = lift(graph_, poses_, graph_.dimension);
      search(x, kRoughTolerance, kFullEffort);
      Candidate clean = assess(flatten(graph_, x));
      if (clean.cost() + clean.penalty < first.cost() + first.penalty) {
        poses_ = std::move(clean.poses);
        return;
      }
    }

    // Until the second attempt has proved better, a stop returns the first.
    Poses second = start;
    Rejection(graph_, agent_, options_, second).run_gnc({});
    if (assess(second).cost() < first.cost()) poses_ = std::move(second);
  }

  void test_new_closures(const Rejected& known) {
    const std::vector<bool> unsupported = find_unsupported(graph_, poses_);
    // For each of the two trials, the edges that are left out of it, and how many it adds.
    std::array<std::vector<bool>, 2> left_out;
    std::array<double, 2> added{};
    for (std::size_t k = 0; k < graph_.edges.size(); ++k) {
      const Edge& edge = graph_.edges[k];
      const bool is_misfit = edge_cost(edge, poses_) > edge.ceiling;
      const bool is_new = !known.contains({graph_.keys[edge.from], graph_.keys[edge.to]});
      left_out[0].push_back(is_misfit && (!is_new || unsupported[k]));
      left_out[1].push_back(is_misfit && !is_new);
      if (is_misfit && is_new) ++added[unsupported[k] ? 1 : 0];
    }
    agent_.comm.add_up(added);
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
  bool is_asynchronous() const { return traits_of(options_.method).is_asynchronous; }

  /// Fits the poses to the supported edges, twice. The first pass takes the drift out of each
  /// robot's trajectory, so the robots can then be aligned better. Returns the edges still
  /// unsupported.
  std::vector<bool> fit_supported() {
    poses_ = fit(poses_, find_unsupported(graph_, poses_));
    realign(agent_, options_, poses_);
    std::vector<bool> unsupported = find_unsupported(graph_, poses_);
    poses_ = fit(poses_, unsupported);
    return unsupported;
  }

  /// Returns the least-squares poses for the edges that are not marked in `unsupported`.
  Poses fit(const Poses& start, const std::vector<bool>& unsupported) {
    Lifted x = lift(graph_, start, graph_.dimension);
    GncWeights gnc(graph_, unsupported);
    gnc.reweigh(x);
    search(x, kRoughTolerance, kFullEffort);
    return flatten(graph_, x);
  }

  void run_gnc(std::vector<bool> unsupported) {
    Lifted x = lift(graph_, poses_, graph_.dimension);
    GncWeights gnc(graph_, std::move(unsupported));
    gnc.begin(agent_.comm, x);
    if (is_asynchronous()) {
      TranslationSolver translations(agent_);
      make_search(agent_, options_, translations)->run_gnc(gnc, x);
      poses_ = flatten(graph_, x);
      return;
    }
    while (!gnc.is_over()) {
      gnc.reweigh(x);
      search(x, kRoughTolerance, 1);
      poses_ = flatten(graph_, x);
    }
    for (int settling = 0; settling < kMaxSettlings; ++settling) {
      std::array changed{static_cast<double>(gnc.reweigh(x))};
      agent_.comm.add_up(changed);
      if (changed[0] == 0) return;
      search(x, kFineTolerance, 2);
      poses_ = flatten(graph_, x);
    }
  }

  /// Runs the method for up to `effort` times the iterations that one set of GNC weights needs.
  void search(Lifted& x, double tolerance, int effort) const {
    const int unit = traits_of(options_.method).gnc_iterations;
    TranslationSolver translations(agent_);
    IterationCounter counter(agent_.comm.observer(), effort * unit, false);
    Iterate iterate{std::move(x)};
    make_search(agent_, options_, translations)->minimise(iterate, tolerance, counter);
    x = std::move(iterate.x);
  }

  Candidate assess(Poses poses) const {
    std::array<double, 4> sums{};
    auto& [kept_cost, penalty, closures, rejected] = sums;
    for (const Edge& edge : graph_.edges) {
      if (!graph_.counts(edge)) continue;
      const double cost = edge_cost(edge, poses);
      if (!edge.is_trusted()) ++closures;
      if (cost > edge.ceiling) ++rejected;
      (cost > edge.ceiling ? penalty : kept_cost) += std::min(cost, edge.ceiling);
    }
    agent_.comm.add_up(sums);
    return {std::move(poses), kept_cost, penalty, closures, rejected};
  }

  LocalGraph& graph_;
  const AgentContext& agent_;
  SolveOptions options_;
  Poses& poses_;
};

/// Returns the spanning-tree estimate, in the frame of `near`.
Poses aligned_odometry(const AgentContext& agent, const SolveOptions& options, const Poses& near) {
  const LocalGraph& graph = agent.graph;
  const Poses chained = agent.pieces.chained_poses(options.seed);
  Poses poses(graph.size());
  for (int pose = 0; pose < graph.own; ++pose) {
    const int root = agent.pieces.roots()[agent.pieces.frame_of(pose)];
    poses[pose] = near[root] * between(chained[root], chained[pose]);
  }
  exchange_poses(agent, poses);
  realign(agent, options, poses);
  return poses;
}

}  // namespace

void reject_outliers(LocalGraph& graph, const AgentContext& agent, SolveOptions options,
                     Poses& poses) {
  // Without odometry the tree itself may contain outliers, so averaging all edges is the safer
  // initialisation.
  if (options.init == Init::kTree && agent.totals.trusted < agent.totals.poses / 2)
    options.init = Init::kChordal;
  poses = initial_poses(agent, options, poses);

  agent.comm.begin_phase(kRobustPhase);
  Rejection(graph, agent, options, poses).run();
}

void test_new_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                       const Rejected& known, Poses& poses) {
  agent.comm.begin_phase(kRobustPhase);
  Rejection(graph, agent, options, poses).test_new_closures(known);
}

void reclassify_closures(LocalGraph& graph, const AgentContext& agent, const SolveOptions& options,
                         Poses& poses) {
  Poses fresh = aligned_odometry(agent, options, poses);
  reject_outliers(graph, agent, options, fresh);
  Rejection(graph, agent, options, poses).take_if_better(std::move(fresh));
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
