#include "common/mesh/keyframes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "common/base/errors.h"
#include "common/graph/symbol.h"
#include "common/io/g2o.h"
#include "common/io/line_reader.h"
#include "common/io/tum.h"
#include "common/mesh/mesh.h"
#include "common/mesh/sorted.h"

namespace covey {
namespace {

/// Timestamps this close, in seconds, match. It allows for a file with three decimals.
constexpr double kSameTime = 1e-3;

struct Track {
  std::string_view file;
  Trajectory poses;
  /// The timestamps if `is_timed`, and otherwise the ids without their symbols.
  std::vector<double> times;
  /// Whether some timestamp is negative or fractional, and so cannot be an id. The keys are then 0,
  /// 1, ...
  bool is_timed = false;

  Key first_symbol() const { return symbol_base(poses.front().key).value_or(0); }
  bool is_one_robot() const { return first_symbol() == symbol_base(poses.back().key).value_or(0); }

  std::string range() const {
    return is_timed ? fmt::format("times {} to {}", times.front(), times.back())
                    : fmt::format("ids {} to {}", poses.front().key, poses.back().key);
  }
};

Track parse_track(const TrajectoryText& source) {
  const auto& [text, file] = source;
  Track track{.file = file};
  LineReader line(text, file);
  if (line.next_line() && line.rest().find_first_of("+-.0123456789") == 0) {
    do track.times.push_back(line.number());
    while (line.next_line());
    track.is_timed = std::ranges::any_of(
        track.times, [](double time) { return time < 0 || time != std::floor(time); });
    track.poses = track.is_timed ? parse_tum_in_order(text, file) : parse_tum(text, file);
  } else {
    const PoseGraph graph = parse_g2o_vertices(text, file);
    track.poses = without_points(graph, graph.vertices);
  }
  if (track.poses.empty()) throw InputError(fmt::format("{}: it has no poses", file));
  if (track.is_timed) return track;
  track.times.clear();
  for (const auto& [key, pose] : track.poses) {
    track.times.push_back(static_cast<double>(key - symbol_base(key).value_or(0)));
  }
  return track;
}

std::vector<Link> match_ids(const Track& before, const Track& after) {
  std::vector<Link> pairs;
  for (int i = 0; i < std::ssize(before.poses); ++i) {
    const Key key = before.poses[i].key;
    const auto found = std::ranges::lower_bound(after.poses, key, {}, &Vertex::key);
    if (found != after.poses.end() && found->key == key) {
      pairs.emplace_back(i, found - after.poses.begin());
    }
  }
  return pairs;
}

/// Returns the pairs of poses that are each other's nearest in time, and within kSameTime.
std::vector<Link> match_times(const Track& before, const Track& after) {
  std::vector<Link> pairs;
  if (!before.is_one_robot() || !after.is_one_robot()) return pairs;
  for (int i = 0; i < std::ssize(before.times); ++i) {
    const int j = nearest_value(after.times, before.times[i]);
    if (std::abs(after.times[j] - before.times[i]) <= kSameTime &&
        nearest_value(before.times, after.times[j]) == i) {
      pairs.emplace_back(i, j);
    }
  }
  return pairs;
}

std::vector<Link> match(const Track& before, const Track& after, Warnings& warnings) {
  if (!before.is_timed && !after.is_timed) {
    // A robot's own file may lack the symbol that its poses have in the team.
    const bool one_has_symbol = (before.first_symbol() == 0) != (after.first_symbol() == 0);
    return one_has_symbol && before.is_one_robot() && after.is_one_robot()
               ? match_times(before, after)
               : match_ids(before, after);
  }
  std::vector<Link> pairs = match_times(before, after);
  // Whole numbers pass for times only if the other file has them all.
  const Track& whole = before.is_timed ? after : before;
  if (whole.is_timed || pairs.size() == whole.poses.size()) return pairs;
  pairs.clear();
  if (before.poses.size() != after.poses.size()) return pairs;
  for (int i = 0; i < std::ssize(before.poses); ++i) pairs.emplace_back(i, i);
  warnings.push_back(
      fmt::format("{} has ids and the other trajectory times, so their poses are matched in order",
                  whole.file));
  return pairs;
}

}  // namespace

Keyframes match_keyframes(const TrajectoryText& before, const TrajectoryText& after,
                          Warnings& warnings) {
  const Track from = parse_track(before);
  const Track to = parse_track(after);
  const std::vector<Link> pairs = match(from, to, warnings);
  if (pairs.empty()) {
    throw InputError(fmt::format("{} and {} share no pose: the first has {}, and the second {}",
                                 from.file, to.file, from.range(), to.range()));
  }
  if (pairs.size() < from.poses.size()) {
    warnings.push_back(fmt::format("{} of the {} poses in {} are not in {}, and are left out",
                                   from.poses.size() - pairs.size(), from.poses.size(), from.file,
                                   to.file));
  }
  if (symbol_base(from.poses[pairs.front().first].key) !=
      symbol_base(from.poses[pairs.back().first].key)) {
    warnings.push_back(fmt::format(
        "{} has several robots, and all bend the mesh; if it is one robot's, give its poses alone",
        from.file));
  }

  Keyframes keyframes;
  keyframes.reserve(pairs.size());
  for (const auto& [i, j] : pairs) {
    const Pose& before_from_body = from.poses[i].pose;
    keyframes.push_back({.position = before_from_body.translation,
                         .after_from_before = to.poses[j].pose * inverse(before_from_body),
                         .number = from.is_timed ? i : from.times[i],
                         .time = from.times[i]});
  }
  return keyframes;
}

}  // namespace covey
