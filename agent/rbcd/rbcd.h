#pragma once

// Riemannian block-coordinate descent, and RBCD++, which adds Nesterov's momentum (Tian, 2023
// thesis, algorithms 4.3 and 4.5). A block is all robots of one colour.
//
// An iteration is one hop, in which the robots that moved tell their neighbours, and one sum along
// the tree, for the cost and each colour's gradient. Every robot carries the momentum of its ghosts
// itself, so RBCD++ sends no more than RBCD.

#include <cstdint>
#include <vector>

#include "agent/options.h"
#include "agent/rbcd/block.h"
#include "agent/relaxation/local_search.h"
#include "common/graph/random.h"

namespace covey {

/// Whether the descent is plain RBCD, or RBCD++ with its momentum.
enum class Acceleration : std::uint8_t { kNone, kNesterov };

/// The methods RBCD and RBCD++: block-coordinate descent among neighbours, one colour at a time.
class Rbcd : public LocalSearch {
 public:
  /// The references must outlive the object.
  Rbcd(const AgentContext& agent, const SolveOptions& options, Acceleration acceleration);

  bool minimise(Iterate& iterate, double tolerance, IterationCounter& counter) override;

 private:
  /// A point of the relaxation, with the team's cost and gradient norms there.
  struct Point {
    Lifted x;
    double cost = 0;
    /// The squared norm of the gradient, by colour.
    std::vector<double> gradients;
  };

  struct Momentum {
    Lifted v;
    double gamma = 0;
    int age = 0;
  };

  Point evaluate(Lifted x) const;
  int select(const Point& point);
  Lifted update(int colour, Lifted x) const;
  Point accelerate(int colour, const Point& point, Momentum& momentum) const;
  Lifted projected(Lifted x) const;

  const AgentContext& agent_;
  const SolveOptions& options_;
  Acceleration acceleration_;
  Block block_;
  /// Seeded alike in every robot, so that all select the same colour.
  Random random_;
};

}  // namespace covey
