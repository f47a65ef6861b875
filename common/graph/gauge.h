#pragma once

#include <optional>
#include <vector>

#include "common/graph/components.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// The cost is blind to a rigid move of a connected component; this chooses one. Each component of
/// `solution` is moved so that its anchor sits exactly at the graph's vertex for it, or at the
/// identity if there is none. The anchor is the component's fixed pose, or else its lowest pose. A
/// fixed point then takes the component with it to its own vertex. A component with a prior, or
/// with more than one fixed vertex, is in the world's frame already, and is not moved.
///
/// The result has every pose of the graph and no other. `solution` may lack poses that no
/// measurement names; if it lacks any other, this throws InputError.
Trajectory fix_gauge(const PoseGraph& graph, const Trajectory& solution);

/// For each of the graph's components, whether it is in the world's frame.
std::vector<bool> tied_to_world(const PoseGraph& graph, const Components& components);

/// A fixed key that needs a vertex and has none. One that alone holds its component can do without.
std::optional<Key> fixed_nowhere(const PoseGraph& graph);

}  // namespace covey
