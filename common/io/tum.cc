#include "common/io/tum.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "common/base/errors.h"
#include "common/io/pose_text.h"

namespace covey {
namespace {

/// From here on, doubles skip whole numbers.
constexpr double kExactLimit = 0x1p53;

/// Digits are read exactly. Other tools write 12 as 12.000000 or 1.2e+01, which is taken too.
Key read_timestamp(LineReader& line) {
  const std::string_view field = LineReader(line).word();
  if (field.find_first_not_of("0123456789") == std::string_view::npos) return line.id();
  const double time = line.number();
  if (time < 0 || time >= kExactLimit || time != std::floor(time)) {
    line.fail(fmt::format("the timestamp {} is not a pose's id; poses are matched by id, not time",
                          quote_field(field)));
  }
  return static_cast<Key>(time);
}

}  // namespace

std::string format_tum(std::span<const Vertex> trajectory) {
  LineWriter out(' ', trajectory.size() * kPoseLineBytes);
  for (const auto& [key, pose] : trajectory) {
    out.id(key);
    write_pose(out, pose, 3);
    out.end_line();
  }
  return std::move(out).take();
}

Trajectory parse_tum(std::string_view text, std::string_view file) {
  TrajectoryBuilder poses;
  for (LineReader line(text, file); line.next_line();) {
    line.expect("a TUM line", 1 + pose_fields(3));
    poses.add({read_timestamp(line), read_pose(line, 3)}, line.line());
    line.finish();
  }
  return std::move(poses).finish(file);
}

}  // namespace covey
