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

class Minimiser {
 public:
  /// It is done when the next step promises less than `tolerance` times the cost. That last step is
  /// taken untested, unless a motion may be free. The references must outlive the object.
  ///
  /// With no `memory` its steps are those of the problem's matrix alone.
  Minimiser(const Robot& robot, Problem& problem, TeamSolver& solver, double tolerance,
            std::size_t memory = Lbfgs::kUsualMemory);

  /// Iterates until it is done, or has had `most_rounds`, and keeps `cost` up to date. Returns
  /// false if the counter ran out first.
  bool run(IterationCounter& counter, double& cost,
           int most_rounds = std::numeric_limits<int>::max());

  /// The same for an early stage of a method, whose cost is not the one to report.
  bool run_unreported(IterationCounter& counter);

  /// One round, which also adds up `sums`.
  void iterate(std::span<double> sums = {});

  /// A round that only looks at where the last step led, for a search that is cut short.
  void check_last_step();

  bool done() const { return converged_ || stalled(); }

  /// Whether ever shorter steps failed to lower the cost, as at the limit of the arithmetic.
  bool stalled() const;

  /// How often it has had to go back and shorten a step.
  int setbacks() const { return setbacks_; }

  /// The team's, at the best estimate.
  double cost() const { return best_.cost; }

 private:
  /// What a round has told of the point.
  struct Reading {
    double cost = std::numeric_limits<double>::infinity();
    double gradient_norm = 0;
    /// The decrease that the last step brought, over the decrease that it promised.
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

  const Robot& robot_;
  Problem& problem_;
  TeamSolver& solver_;
  double tolerance_;
  Lbfgs lbfgs_;

  Reading best_;
  /// The cost where the last step began, and that step.
  double last_cost_ = 0;
  Direction last_step_;
  bool converged_ = false;

  /// Rounds with the present matrix; 0 asks for a new one.
  int matrix_age_ = 0;
  int matrix_failures_ = 0;
  /// Rounds since the best estimate was found, and how many of them went back to it.
  int rounds_astray_ = 0;
  int backtracks_ = 0;
  int setbacks_ = 0;
  bool has_gone_back_ = false;
  /// The fraction of a full step that is taken. It falls on backtracking, and recovers.
  double reach_ = 1;
};

}  // namespace covey
