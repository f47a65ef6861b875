#pragma once

// Joins the graphs in a team's files into one, and decides which robot owns each pose.
//
// If the poses' keys are symbols with more than one character, each character is a robot. Otherwise
// each file is one, and a pose belongs to the file that says most about it: one that has both its
// vertex and an edge, then the one with most odometry at it, then with most edges, then the first.
// A point belongs to the robot whose file fixes it, or else to one that sees it.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"

namespace covey {

/// One input file and the graph that it holds.
struct Source {
  /// The file's name, for error messages.
  std::string file;
  PoseGraph graph;
};

/// Where in the input one robot was found.
struct RobotOrigin {
  /// The index of the robot's own source, if exactly one source is its own.
  std::optional<std::size_t> source;
  /// The symbol_base() of the robot's poses, if keys name the robots.
  std::optional<Key> symbol;
};

struct JoinedGraph {
  PoseGraph graph;
  /// The robots by member id, in the order of their sources. Empty unless there are several.
  std::vector<RobotOrigin> robots;
  Ownership ownership;
};

/// Joins `sources` into one graph, and assigns its poses to robots. Copies of a measurement count
/// once; see without_copies(). A vertex takes its value from its owner, unless only other sources
/// fix it. Throws InputError if the sources differ in dimension, or use one id for different
/// things.
JoinedGraph join_sources(std::vector<Source> sources);

/// Returns the index of a source that is the union of all the others, even under other ids, or
/// nullopt. Such a file is the team's whole graph, stored beside the robots' parts.
std::optional<std::size_t> find_whole_graph(std::span<const Source> sources);

}  // namespace covey
