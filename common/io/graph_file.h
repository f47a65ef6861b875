#pragma once

// Reads a pose graph in any supported format, detected from the content; docs/formats.md has the
// details.

#include <cstdint>

#include <optional>
#include <string_view>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

enum class GraphFormat : std::uint8_t {
  kG2o,  ///< g2o or TORO.
  kDpgoCsv,
  kEpipolarGeometries,  ///< The EGs.txt of 1DSfM.
};

/// Returns the format of the decoded text, or nullopt if no line belongs to a known format.
std::optional<GraphFormat> detect_format(std::string_view text);

/// Parses a pose graph in any supported format. Throws InputError with `file`, the line, the cause,
/// and any flag that would get past it. `warnings` may be null.
PoseGraph parse_graph(std::string_view text, std::string_view file, const ReadOptions& options = {},
                      Warnings* warnings = nullptr);

}  // namespace covey
