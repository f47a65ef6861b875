#include "common/io/trajectory_file.h"

#include <fmt/format.h>

#include <algorithm>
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

/// A TUM line starts with a number, and a g2o line with a tag.
bool is_tum(std::string_view text, std::string_view file) {
  LineReader first(text, file);
  if (!first.next_line()) throw InputError(fmt::format("{}: it has no poses", file));
  return first.rest().find_first_of("+-.0123456789") == 0;
}

Trajectory parse_by_id(std::string_view text, std::string_view file) {
  return is_tum(text, file) ? parse_tum(text, file) : parse_g2o_vertices(text, file).vertices;
}

bool has_lines(std::string_view text, std::size_t count) {
  std::size_t lines = 0;
  for (LineReader line(text, ""); line.next_line();) ++lines;
  return lines == count;
}

}  // namespace

Trajectory read_trajectory(const std::filesystem::path& path, int dimension) {
  Trajectory trajectory = parse_by_id(read_text(path), path.string());
  if (dimension == 2) flatten(trajectory, path.string());
  return trajectory;
}

Trajectory read_reference(const std::filesystem::path& path, int dimension,
                          const std::vector<Key>& poses, Warnings& warnings) {
  const std::string file = path.string();
  const std::string text = read_text(path);
  Trajectory reference;
  try {
    reference = parse_by_id(text, file);
    const auto is_there = [&](Key key) { return find_pose(reference, key) != nullptr; };
    if (std::ranges::none_of(poses, is_there)) {
      throw InputError(fmt::format("{}: it has none of the graph's poses", file));
    }
  } catch (const InputError&) {
    if (!is_tum(text, file) || !has_lines(text, poses.size())) throw;
    reference = parse_tum_in_order(text, file);
    for (Vertex& vertex : reference) vertex.key = poses[vertex.key];
    warnings.push_back(fmt::format(
        "the timestamps of {} are not ids, so its lines are matched to the poses in order", file));
  }
  if (dimension == 2) flatten(reference, file);
  return reference;
}

}  // namespace covey
