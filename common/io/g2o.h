#pragma once

// Pose graphs in g2o's text format, or TORO's; docs/formats.md has the details. The readers throw
// InputError with the file, the line and the cause rather than guess or skip.

#include <filesystem>
#include <string>
#include <string_view>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

bool is_g2o_tag(std::string_view word);

/// A file of vertices alone is a graph, as a robot's share may be; one with no pose is an error.
PoseGraph read_g2o(const std::filesystem::path& path, const ReadOptions& options = {});

/// The same from decoded text. `file` names it in errors. `warnings` may be null.
PoseGraph parse_g2o(std::string_view text, std::string_view file, const ReadOptions& options = {},
                    Warnings* warnings = nullptr);

/// The vertices, points among them, and their dimension alone. Edges and FIX lines are passed over
/// unread.
PoseGraph parse_g2o_vertices(std::string_view text, std::string_view file);

/// The vertices, the edges, then the FIX lines. Numbers have the digits to be read back exactly.
std::string format_g2o(const PoseGraph& graph);

/// The same, with `solution` in place of the graph's vertices.
std::string format_g2o(const PoseGraph& graph, const Trajectory& solution);

/// The vertex lines alone.
std::string format_g2o_vertices(const PoseGraph& graph, const Trajectory& solution);

}  // namespace covey
