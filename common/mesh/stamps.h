#pragma once

// A property of the vertices that says when each was mapped: a time if its name has "time" or
// "stamp" in it, and otherwise a keyframe's number.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/mesh/keyframes.h"
#include "common/mesh/mesh.h"

namespace covey {

/// The vertex properties that are tried as stamps by default, in order.
inline constexpr auto kStampNames = std::to_array<std::string_view>(
    {"keyframe", "keyframe_id", "pose_id", "timestamp", "time", "stamp"});

/// The values of the vertex property that says when each vertex was mapped.
struct Stamps {
  std::string name;
  /// One value for each vertex, or empty if the mesh has no such property.
  std::vector<double> values;
  /// Whether the values were stored as binary floats, which have only 24 bits of precision.
  bool is_single = false;
};

/// Returns why the stamps cannot refer to these keyframes, or nullopt if they can.
std::optional<std::string> stamp_fault(const Stamps& stamps, const Keyframes& keyframes);

/// Returns for each vertex the index of the keyframe nearest to its stamp. A stamp that is not
/// finite, or is negative and before the first keyframe, means "unknown", and gets the keyframe
/// nearest in space. stamp_fault() must have returned nullopt.
std::vector<int> stamped_keyframes(const Stamps& stamps, const Mesh& mesh,
                                   const Keyframes& keyframes);

/// Returns false if most vertices are so far from their keyframes in `seen_from` that the stamps
/// must mean something else.
bool is_plausible(const std::vector<int>& seen_from, const Mesh& mesh, const Keyframes& keyframes);

}  // namespace covey
