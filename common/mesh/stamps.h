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

inline constexpr auto kStampNames = std::to_array<std::string_view>(
    {"keyframe", "keyframe_id", "pose_id", "timestamp", "time", "stamp"});

struct Stamps {
  std::string name;
  /// One for each vertex, or none.
  std::vector<double> values;
  /// Whether they were stored with the 24 bits of a float.
  bool is_single = false;
};

/// Why the stamps cannot be those of these keyframes, if they cannot.
std::optional<std::string> stamp_fault(const Stamps& stamps, const Keyframes& keyframes);

/// For each vertex, the keyframe nearest to its stamp. A stamp that is not finite, or is negative
/// and before the start, stands for "unknown", and gets the nearest in space. There must be no
/// fault.
std::vector<int> stamped_keyframes(const Stamps& stamps, const Mesh& mesh,
                                   const Keyframes& keyframes);

/// False if most vertices are so far from their keyframes that the stamps must mean something else.
bool is_plausible(const std::vector<int>& seen_from, const Mesh& mesh, const Keyframes& keyframes);

}  // namespace covey
