#include "agent/newton/newton.h"

#include <fmt/core.h>

#include <utility>

#include "agent/certificate/certify.h"
#include "agent/newton/minimiser.h"
#include "agent/newton/pose_problem.h"
#include "agent/start/start.h"

namespace covey {
namespace {

/// The certificate holds only where the cost is much closer to the optimum than the gap to be
/// proved. These are the tolerances of the first and second attempts, as fractions of the gap.
constexpr double kFirstTolerance = 1e-2;
constexpr double kSecondTolerance = 1e-6;

class Newton {
 public:
  Newton(const Robot& robot, const SolveOptions& options)
      : robot_(robot), options_(options), translations_(robot) {}

  Outcome run(Poses& poses) {
    const bool was_chordal = improve_start(robot_, translations_, options_.init, poses);
    if (options_.certify == Certify::kNone) {
      const bool stalled = !optimise(kFirstTolerance, poses);
      return {Status::kConverged, stalled
                                      ? "No step lowered the cost, and no proof was asked for."
                                      : "The cost stopped falling, and no proof was asked for."};
    }

    Certificate certificate = optimise_and_certify(poses);
    if (!certificate.lower_bound && options_.init == Init::kAuto && !was_chordal) {
      // Perhaps a local minimum. The relaxation's start owes nothing to the tree's.
      Poses other = poses;
      robot_.radio.begin_phase(phase::kStart);
      improve_start(robot_, translations_, Init::kChordal, other);
      const Certificate second = optimise_and_certify(other);
      if (second.certifies() || second.cost < certificate.cost) {
        poses = std::move(other);
        certificate = second;
      }
    }
    return certificate.outcome();
  }

 private:
  Certificate optimise_and_certify(Poses& poses) {
    Certificate certificate;
    for (const double tolerance : {kFirstTolerance, kSecondTolerance}) {
      optimise(tolerance, poses);
      robot_.radio.begin_phase(phase::kCertify);
      certificate = certify(robot_, translations_, options_.gap, poses);
      if (certificate.certifies()) break;
    }
    return certificate;
  }

  /// Returns false if it stalled short of the tolerance.
  bool optimise(double tolerance, Poses& poses) {
    robot_.radio.begin_phase(phase::kOptimise);
    PoseProblem problem(robot_, poses);
    TeamSolver solver(robot_, Slot::kMethod, robot_.graph.twist_coordinates());
    Minimiser minimiser(robot_, problem, solver, tolerance * options_.gap);
    while (!minimiser.done()) {
      if (iterations_++ >= options_.max_iterations) {
        minimiser.check_last_step();
        throw Stopped(
            fmt::format("The limit of {} iterations was reached.", options_.max_iterations));
      }
      minimiser.iterate();
      robot_.radio.observer().iteration(minimiser.cost(), minimiser.gradient_norm());
    }
    return !minimiser.stalled();
  }

  const Robot& robot_;
  const SolveOptions& options_;
  TranslationSolver translations_;
  int iterations_ = 0;
};

}  // namespace

Outcome run_newton(const Robot& robot, const SolveOptions& options, Poses& poses) {
  return Newton(robot, options).run(poses);
}

}  // namespace covey
