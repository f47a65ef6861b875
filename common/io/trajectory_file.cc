#include "common/io/trajectory_file.h"

#include <fmt/core.h>

#include <cmath>

#include "common/base/errors.h"
#include "common/geometry/rotation.h"
#include "common/io/g2o.h"
#include "common/io/line_reader.h"
#include "common/io/text.h"
#include "common/io/tum.h"

namespace covey {
namespace {

/// Allows for the rounding of a file with six decimals.
constexpr double kPlaneTolerance = 1e-5;

void flatten(Trajectory& trajectory, std::string_view file) {
  for (auto& [key, pose] : trajectory) {
    const double tilt = (pose.rotation.col(2) - Vector3::UnitZ()).norm();
    if (tilt > kPlaneTolerance || std::abs(pose.translation.z()) > kPlaneTolerance) {
      throw InputError(
          fmt::format("{}: pose {} is out of the plane, but the graph is 2D", file, key));
    }
    pose = planar_pose(pose.translation.x(), pose.translation.y(), heading(pose.rotation));
  }
}

}  // namespace

Trajectory read_trajectory(const std::filesystem::path& path, int dimension) {
  const std::string file = path.string();
  const std::string text = read_text(path);
  LineReader first(text, file);
  if (!first.next_line()) throw InputError(fmt::format("{}: it has no poses", file));
  // A TUM line starts with a number, and a g2o line with a tag.
  const bool is_tum = first.rest().find_first_of("+-.0123456789") == 0;
  Trajectory trajectory = is_tum ? parse_tum(text, file) : parse_g2o_vertices(text, file).vertices;
  if (dimension == 2) flatten(trajectory, file);
  return trajectory;
}

}  // namespace covey
