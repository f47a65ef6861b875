#include "common/report/page/sketch_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>

namespace covey {
namespace {

using Places = std::vector<std::size_t>;
using Side = Vector3 Sketch::Mark::*;

std::size_t stride_for(std::size_t count, std::size_t maximum) {
  return std::max<std::size_t>(1, (count + maximum - 1) / maximum);
}

/// Returns the ends of up to `maximum` evenly spaced edges.
Places thinned_ends(const std::vector<Sketch::Edge>& edges, std::size_t maximum) {
  const std::size_t count = std::min(edges.size(), maximum);
  Places ends;
  for (std::size_t i = 0; i < count; ++i) {
    for (const std::size_t end : edges[i * edges.size() / count]) ends.push_back(end);
  }
  return ends;
}

/// Returns the indices of the marks that stay, in order.
Places thinned_marks(const Sketch& sketch, std::size_t maximum, const Places& kept,
                     const Places& rejected) {
  const std::size_t count = sketch.marks.size();
  const std::size_t poses = std::reduce(sketch.poses.begin(), sketch.poses.end());
  const std::size_t stride = stride_for(poses, maximum);
  std::vector<bool> stays(count);
  for (std::size_t i = 0; i < poses; i += stride) stays[i] = true;
  for (std::size_t i = poses; i < count; i += stride_for(count - poses, maximum)) stays[i] = true;
  for (const std::size_t end : kept) stays[end] = true;
  for (const std::size_t end : rejected) stays[end] = true;
  for (std::size_t first = 0, last = 0; last < poses; ++last) {
    if (last + 1 < poses && sketch.marks[last + 1].follows) continue;
    if (last - first >= stride) stays[first] = stays[last] = true;
    first = last + 1;
  }
  Places shown;
  for (std::size_t i = 0; i < count; ++i) {
    if (stays[i]) shown.push_back(i);
  }
  return shown;
}

template <class Whole>
void append(Whole number, std::string& list) {
  if (!list.empty()) list += ',';
  const fmt::format_int digits(number);
  list.append(digits.data(), digits.size());
}

/// Returns the unit to round coordinates to: far below a pixel, however distant a few marks are.
double unit_for(const Sketch& sketch, const Places& shown, Side side) {
  constexpr std::size_t kSamples = 200;
  constexpr double kUnitsInASpan = 10'000;
  std::vector<double> spans;
  const auto at = [&](std::size_t i) { return sketch.marks[shown[i % shown.size()]].*side; };
  for (std::size_t i = 0; i < shown.size(); i += stride_for(shown.size(), kSamples)) {
    const double span = (at(i) - at(i + shown.size() / 3 + 1)).norm() / kUnitsInASpan;
    if (std::isnormal(span)) spans.push_back(span);
  }
  std::ranges::sort(spans);
  return spans.empty() ? 1 : spans[spans.size() / 2];
}

std::string format_side(const Sketch& sketch, const Places& shown, Side side) {
  // Whole numbers up to here, and their differences, are exact in a browser.
  constexpr double kFarthest = 1e15;
  const double unit = unit_for(sketch, shown, side);
  std::array<std::int64_t, 3> last{};
  std::string steps;
  for (const std::size_t mark : shown) {
    const Vector3 offset = (sketch.marks[mark].*side - sketch.marks[shown.front()].*side) / unit;
    for (int axis = 0; axis < sketch.dimension; ++axis) {
      const std::int64_t whole = std::llrint(std::clamp(offset[axis], -kFarthest, kFarthest));
      append(whole - last[axis], steps);
      last[axis] = whole;
    }
  }
  return fmt::format(R"({{"unit":{:.6g},"steps":[{}]}})", unit, steps);
}

/// A mark follows the one shown before it if odometry leads all the way.
std::string format_follows(const Sketch& sketch, const Places& shown) {
  std::string flags;
  auto next = sketch.marks.begin();
  for (const std::size_t mark : shown) {
    const auto end = sketch.marks.begin() + mark + 1;
    flags += std::ranges::all_of(next, end, &Sketch::Mark::follows) ? '1' : '0';
    next = end;
  }
  return flags;
}

/// For each mark, and for the end, how many before it are shown.
Places new_places(const Sketch& sketch, const Places& shown) {
  Places places(sketch.marks.size() + 1);
  for (const std::size_t mark : shown) places[mark + 1] = 1;
  std::partial_sum(places.begin(), places.end(), places.begin());
  return places;
}

std::string format_ends(const Places& ends, const Places& places) {
  std::string list;
  for (const std::size_t end : ends) append(places[end], list);
  return list;
}

std::string format_poses(const Sketch& sketch, const Places& places) {
  std::string list;
  std::size_t first = 0;
  for (const std::size_t count : sketch.poses) {
    append(places[first + count] - places[first], list);
    first += count;
  }
  return list;
}

}  // namespace

std::string format_json(const Sketch& sketch, const SketchLimits& limits) {
  constexpr std::array<std::string_view, 3> kKinds{"trajectories", "rotations", "scene"};
  constexpr std::array<std::string_view, 3> kStarts{"input", "odometry", "unknown"};
  const Places kept = thinned_ends(sketch.kept, limits.edges);
  const Places rejected = thinned_ends(sketch.rejected, limits.edges);
  const Places shown = thinned_marks(sketch, limits.marks, kept, rejected);
  const Places places = new_places(sketch, shown);
  const bool has_before = sketch.start != Sketch::Start::kUnknown;
  return fmt::format(
      R"({{"kind":"{}","start":"{}","dimension":{},"up":[{:.4f},{:.4f},{:.4f}],)"
      R"("total":{{"marks":{},"kept":{},"rejected":{}}},"poses":[{}],"before":{},"after":{},)"
      R"("follows":"{}","kept":[{}],"rejected":[{}]}})",
      kKinds[static_cast<int>(sketch.kind)], kStarts[static_cast<int>(sketch.start)],
      sketch.dimension, sketch.up.x(), sketch.up.y(), sketch.up.z(), sketch.marks.size(),
      sketch.kept.size(), sketch.rejected.size(), format_poses(sketch, places),
      has_before ? format_side(sketch, shown, &Sketch::Mark::before) : "null",
      format_side(sketch, shown, &Sketch::Mark::after), format_follows(sketch, shown),
      format_ends(kept, places), format_ends(rejected, places));
}

}  // namespace covey
