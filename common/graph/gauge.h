#pragma once

#include <optional>
#include <vector>

#include "common/graph/components.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// Removes the gauge freedom: the cost does not change if a connected component moves rigidly. Each
/// component of `solution` is moved so that its anchor sits exactly at the graph's vertex for it,
/// or at the identity if there is none. The anchor is the component's fixed pose, or else its
/// lowest pose. A component with a fixed point is then translated to put that point at its vertex.
/// One with a prior, or several fixed vertices, is in the world's frame already, and is not moved.
///
/// The result has every pose of the graph and no other. `solution` may lack poses that no
/// measurement names; if it lacks any other, this throws InputError.
Trajectory fix_gauge(const PoseGraph& graph, const Trajectory& solution);

/// Returns, for each component, whether a prior or several fixed vertices tie it to the world.
std::vector<bool> tied_to_world(const PoseGraph& graph, const Components& components);

/// Returns a fixed key that needs a vertex to say where it is and has none, or nullopt. A key needs
/// no vertex if nothing else in its component is fixed or has a prior.
std::optional<Key> fixed_key_without_vertex(const PoseGraph& graph);

}  // namespace covey
