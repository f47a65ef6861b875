#pragma once

// A pose graph in any format that Covey reads, told from the content; docs/formats.md has the
// details.

#include <cstdint>

#include <optional>
#include <string_view>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

enum class GraphFormat : std::uint8_t {
  kG2o,  ///< Or TORO.
  kDpgoCsv,
  kEpipolarGeometries,  ///< The EGs.txt of 1DSfM.
};

/// Nothing if no line of the decoded text belongs to any of them.
std::optional<GraphFormat> detect_format(std::string_view text);

/// Throws InputError with `file`, the line, the cause, and the flag that gets past it if there is
/// one. `warnings` may be null.
PoseGraph parse_graph(std::string_view text, std::string_view file, const ReadOptions& options = {},
                      Warnings* warnings = nullptr);

}  // namespace covey
