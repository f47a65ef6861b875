#include "common/io/pose_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"

namespace covey {

Pose read_pose(LineReader& line, int dimension) {
  const double x = line.number();
  const double y = line.number();
  if (dimension == 2) return planar_pose(x, y, line.number());
  const double z = line.number();
  const Quaternion quaternion{line.number(), line.number(), line.number(), line.number()};
  if (std::ranges::all_of(quaternion, [](double q) { return std::abs(q) < 1 / kLargestNumber; })) {
    line.fail("the quaternion is zero, so it is no rotation; the identity is 0 0 0 1");
  }
  return {from_quaternion(quaternion), {x, y, z}};
}

void write_pose(LineWriter& line, const Pose& pose, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) line.number(pose.translation[axis]);
  if (dimension == 2) {
    line.number(heading(pose.rotation));
  } else {
    for (const double entry : to_quaternion(pose.rotation)) line.number(entry);
  }
}

Trajectory TrajectoryBuilder::finish(std::string_view file) && {
  const auto out_of_order =
      std::ranges::adjacent_find(vertices_, std::ranges::greater_equal{}, &Vertex::key);
  if (out_of_order == vertices_.end()) return std::move(vertices_);

  std::vector<std::size_t> order(vertices_.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return vertices_[i].key; });
  Trajectory sorted;
  std::size_t first_line = 0;
  for (const std::size_t i : order) {
    const auto& [key, pose] = vertices_[i];
    if (sorted.empty() || sorted.back().key != key) {
      sorted.push_back(vertices_[i]);
      first_line = lines_[i];
    } else if (pose.rotation != sorted.back().pose.rotation ||
               pose.translation != sorted.back().pose.translation) {
      throw InputError(file, lines_[i],
                       fmt::format("pose {} has another value on line {}", key, first_line));
    }
  }
  return sorted;
}

}  // namespace covey
