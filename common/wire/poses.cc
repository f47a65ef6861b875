#include "common/wire/poses.h"

#include <cmath>

#include "common/geometry/rotation.h"
#include "common/wire/message.h"
#include "common/wire/numbers.h"

namespace covey::wire {

void write_pose(const Pose& pose, int dimension, Doubles& list) {
  list.Add(pose.translation.data(), pose.translation.data() + dimension);
  if (dimension == 2) {
    list.Add(heading(pose.rotation));
  } else {
    const Quaternion quaternion = to_quaternion(pose.rotation);
    list.Add(quaternion.begin(), quaternion.end());
  }
}

std::vector<Pose> read_poses(const Doubles& list, int dimension, std::size_t count) {
  const std::size_t width = dimension == 2 ? 3 : 7;
  const std::vector<double> numbers = read_doubles(list, count * width);
  std::vector<Pose> poses;
  poses.reserve(count);
  for (std::size_t first = 0; first < numbers.size(); first += width) {
    const double* row = &numbers[first];
    if (dimension == 2) {
      poses.push_back(planar_pose(row[0], row[1], row[2]));
      continue;
    }
    require(std::abs(Eigen::Vector4d(row + 3).norm() - 1) < 1e-6,
            "a quaternion is not of length 1");
    poses.push_back({from_quaternion({row[3], row[4], row[5], row[6]}), Vector3(row)});
  }
  return poses;
}

}  // namespace covey::wire
