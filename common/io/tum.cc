#include "common/io/tum.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/symbol.h"
#include "common/io/pose_text.h"

namespace covey {
namespace {

/// From here on, doubles skip whole numbers.
constexpr double kExactLimit = 0x1p53;
constexpr std::string_view kBaseComment = "# id = timestamp + ";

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

std::string format_lines(std::span<const Vertex> trajectory, Key base) {
  LineWriter out(' ', trajectory.size() * kPoseLineBytes);
  for (const auto& [key, pose] : trajectory) {
    out.id(key - base);
    write_pose(out, pose, 3);
    out.end_line();
  }
  return std::move(out).take();
}

/// Tracks the offset that "# id = timestamp + N" comments give. Each holds until the next.
class Base {
 public:
  explicit Base(std::string_view text) : text_(text), next_(text.find(kBaseComment)) {}

  Key at(const LineReader& line) {
    while (next_ != std::string_view::npos && &text_[next_] < line.rest().data()) {
      LineReader comment(line);
      const std::string_view rest = text_.substr(next_ + kBaseComment.size());
      comment.replace_rest(rest.substr(0, rest.find('\n')));
      base_ = comment.id();
      next_ = text_.find(kBaseComment, next_ + 1);
    }
    return base_;
  }

 private:
  std::string_view text_;
  std::size_t next_;
  Key base_ = 0;
};

}  // namespace

std::string format_tum(std::span<const Vertex> trajectory) { return format_lines(trajectory, 0); }

std::string format_tum_by_index(std::span<const Vertex> trajectory) {
  if (trajectory.empty()) return {};
  const std::optional<Key> base = symbol_base(trajectory.front().key);
  if (!base || base != symbol_base(trajectory.back().key)) return format_tum(trajectory);
  return fmt::format("{}{}\n{}", kBaseComment, *base, format_lines(trajectory, *base));
}

Trajectory parse_tum(std::string_view text, std::string_view file) {
  TrajectoryBuilder poses;
  Base bases(text);
  for (LineReader line(text, file); line.next_line();) {
    line.expect("a TUM line", 1 + pose_fields(3));
    const Key base = bases.at(line);
    const Key time = read_timestamp(line);
    if (time > std::numeric_limits<Key>::max() - base) line.fail("the id is out of range");
    poses.add({base + time, read_pose(line, 3)}, line.line());
    line.finish();
  }
  return std::move(poses).finish(file);
}

Trajectory parse_tum_in_order(std::string_view text, std::string_view file) {
  Trajectory poses;
  double latest = -kLargestNumber;
  for (LineReader line(text, file); line.next_line();) {
    line.expect("a TUM line", 1 + pose_fields(3));
    const double time = line.number();
    if (time < std::exchange(latest, time)) line.fail("the timestamp is before the line above's");
    poses.push_back({poses.size(), read_pose(line, 3)});
    line.finish();
  }
  return poses;
}

}  // namespace covey
