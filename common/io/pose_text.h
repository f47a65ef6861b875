#pragma once

// What the text formats share: a pose is "x y heading" in 2D and "x y z qx qy qz qw" in 3D.

#include <cstddef>
#include <string_view>
#include <vector>

#include "common/graph/pose_graph.h"
#include "common/io/line_reader.h"
#include "common/io/line_writer.h"

namespace covey {

constexpr std::size_t pose_fields(int dimension) { return dimension == 2 ? 3 : 7; }

/// The bytes to reserve for a line with an id and a pose at full precision.
inline constexpr std::size_t kPoseLineBytes = 200;

Pose read_pose(LineReader& line, int dimension);
void write_pose(LineWriter& line, const Pose& pose, int dimension);

/// Gathers a file's poses, which may come in any order.
class TrajectoryBuilder {
 public:
  void reserve(std::size_t poses) { vertices_.reserve(poses); }

  void add(const Vertex& vertex, std::size_t line) {
    vertices_.push_back(vertex);
    lines_.push_back(line);
  }

  /// Returns the poses sorted by key, without exact repeats. Throws InputError if one key has two
  /// different poses.
  Trajectory finish(std::string_view file) &&;

 private:
  std::vector<Vertex> vertices_;
  std::vector<std::size_t> lines_;
};

}  // namespace covey
