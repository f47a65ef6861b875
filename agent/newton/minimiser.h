#pragma once

// Preconditioned L-BFGS. An iteration is one round with the hub: it learns what the last step did
// and computes the next. Rounds are what a team pays for, so no step is tested before it is taken.
//
// The matrix is uploaded once and kept for as long as it predicts well, which on a stiff graph is
// to the end. On a floppy one it fails at once, and is then renewed every round while the steps are
// large: Gauss-Newton. Such steps often raise the cost for a round or two before it collapses, so
// the point may wander above the best estimate for a while. Only if it stays there does the search
// go back and shorten the step (the watchdog of Chamberlain, Powell, Lemarechal and Pedersen).

#include <limits>
#include <span>

#include "agent/linear/team_solver.h"
#include "agent/newton/lbfgs.h"
#include "agent/newton/problem.h"
#include "agent/relaxation/local_search.h"

namespace covey {

/// Minimises a ManifoldProblem over the team by preconditioned L-BFGS, with one round for each
/// iteration.
class Minimiser {
 public:
  /// The search is done when the next step predicts a decrease below `tolerance` times the cost.
  /// That last step is taken untested, unless a motion may be free. The references must outlive the
  /// object.
  ///
  /// With `memory` 0 there is no L-BFGS: the steps come from the problem's matrix alone.
  Minimiser(const AgentContext& agent, ManifoldProblem& problem, TeamSolver& solver,
            double tolerance, std::size_t memory = Lbfgs::kDefaultMemory);

  /// Iterates until done(), or for `max_rounds` rounds, and keeps `cost` up to date. Returns false
  /// if the counter ran out first.
  bool run(IterationCounter& counter, double& cost,
           int max_rounds = std::numeric_limits<int>::max());

  /// Iterates as run() does, but reports no costs: for an early stage of a method, whose cost is
  /// not the final one.
  bool run_unreported(IterationCounter& counter);

  /// Runs one iteration: one round, which also totals `sums` over the team.
  void iterate(std::span<double> sums = {});

  /// Keeps the last step unless it raised the cost, by one team-wide sum. For a search that is cut
  /// short.
  void check_last_step();

  bool done() const { return converged_ || stalled(); }

  /// Returns whether ever shorter steps failed to lower the cost, as at the limit of the
  /// arithmetic.
  bool stalled() const;

  /// Returns how often the search has had to go back and shorten a step.
  int setbacks() const { return setbacks_; }

  /// Returns the team's cost at the best estimate.
  double cost() const { return best_.cost; }

 private:
  /// The team's cost, gradient norm and next step at the current point, from one round.
  struct Reading {
    double cost = std::numeric_limits<double>::infinity();
    double gradient_norm = 0;
    /// The decrease that the last step brought, over the decrease that it predicted.
    double agreement = 1;
    Direction next;

    double promise() const { return -next.slope / 2; }
  };

  Reading read_point(std::span<double> sums);
  bool matrix_has_failed(const Reading& here) const;
  void advance(Reading here);
  void replace_matrix();
  void backtrack();
  void take(Direction direction);

  const AgentContext& agent_;
  ManifoldProblem& problem_;
  TeamSolver& solver_;
  double tolerance_;
  Lbfgs lbfgs_;

  Reading best_;
  /// The cost where the last step began, and that step.
  double last_cost_ = 0;
  Direction last_step_;
  bool converged_ = false;

  /// The number of rounds with the current matrix; 0 asks for a new one.
  int matrix_age_ = 0;
  int matrix_failures_ = 0;
  /// Rounds since the best estimate was found, and how many of them went back to it.
  int rounds_above_best_ = 0;
  int backtracks_ = 0;
  int setbacks_ = 0;
  bool has_gone_back_ = false;
  /// The fraction of a full step that is taken. It falls on backtracking, and recovers.
  double reach_ = 1;
};

}  // namespace covey
