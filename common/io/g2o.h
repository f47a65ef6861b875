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

/// Reads a g2o or TORO file. It may have vertices alone, as a robot's share may, but a file with no
/// pose is an error.
PoseGraph read_g2o(const std::filesystem::path& path, const ReadOptions& options = {});

/// Parses the decoded text of a g2o or TORO file. `file` names it in errors. `warnings` may be
/// null.
PoseGraph parse_g2o(std::string_view text, std::string_view file, const ReadOptions& options = {},
                    Warnings* warnings = nullptr);

/// Parses only the vertices, points included, and their dimension. Edges and FIX lines are skipped.
PoseGraph parse_g2o_vertices(std::string_view text, std::string_view file);

/// Returns g2o text: the vertices, the edges, then the FIX lines. Numbers read back exactly.
std::string format_g2o(const PoseGraph& graph);

/// Returns the graph as g2o text, with `solution` in place of its vertices.
std::string format_g2o(const PoseGraph& graph, const Trajectory& solution);

/// Returns only the g2o vertex lines of `solution`. `graph` says which keys are points.
std::string format_g2o_vertices(const PoseGraph& graph, const Trajectory& solution);

}  // namespace covey
