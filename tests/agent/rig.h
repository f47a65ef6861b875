#pragma once

// Runs one piece of a method in a team of threads.

#include <functional>
#include <vector>

#include "agent/context.h"
#include "agent/options.h"
#include "agent/relaxation/lifted.h"
#include "common/graph/generate.h"

namespace covey {

class SilentObserver : public Observer {
 public:
  void begin_phase(std::string_view /*name*/) override {}
  void step() override {}
  void iteration(double /*cost*/, double /*gradient_norm*/) override {}
};

/// Agents named r0, r1, ... and a server.
Roster roster_of(int robots);

/// Cuts the graph into runs, and calls `body` in each robot once it has been initialised with the
/// poses of `estimate`. Returns the poses as the bodies left them. Rethrows what a body throws.
Trajectory in_each_robot(const PoseGraph& graph, int robots, const Trajectory& estimate,
                         const std::function<void(const AgentContext&, Poses&)>& body,
                         const SolveOptions& options = {});

/// An overload that gives `body` the poses as a point of the relaxation at rank d.
Trajectory in_each_robot(const PoseGraph& graph, int robots, const Trajectory& estimate,
                         const std::function<void(const AgentContext&, Lifted&)>& body,
                         const SolveOptions& options = {});

/// Options under which robots initialise and compute sums with no hub.
inline constexpr SolveOptions kAmongPeers{.method = Method::kRbcd};

/// A ring whose poses all coincide. Its vertices make one full turn along it: in the plane, a true
/// local minimum.
PoseGraph twisted_ring(Key poses, int dimension);

/// Each pose moved by a random twist of about this size.
Trajectory perturbed(Trajectory trajectory, int dimension, double size, std::uint64_t seed);

/// A planar lattice, row by row, with exact measurements between neighbours. Cut into runs, it has
/// long borders around large interiors, and so dense Schur complements.
Mission lattice(int rows, int columns, int dimension);

}  // namespace covey
