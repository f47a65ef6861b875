#pragma once

// From the graphs in a team's files to one graph, and who owns what.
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

struct Source {
  /// Names it in errors.
  std::string file;
  PoseGraph graph;
};

struct RobotOrigin {
  /// Which of the sources is this robot's own, if just one is.
  std::optional<std::size_t> source;
  /// The symbol_base() of its poses, if keys name the robots.
  std::optional<Key> symbol;
};

struct JoinedGraph {
  PoseGraph graph;
  /// By rank, in the order of their sources. Empty unless there are several.
  std::vector<RobotOrigin> robots;
  Ownership ownership;
};

/// Copies of a measurement count once; see without_copies(). A vertex's value is its owner's,
/// unless only other sources fix it. Throws InputError if the sources differ in dimension, or use
/// one id for different things.
JoinedGraph join_sources(std::vector<Source> sources);

/// The source, if any, that is all the others over again, under the same ids or not.
std::optional<std::size_t> find_whole_graph(std::span<const Source> sources);

}  // namespace covey
