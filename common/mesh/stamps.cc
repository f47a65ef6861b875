#include "common/mesh/stamps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/io/line_reader.h"
#include "common/mesh/point_index.h"
#include "common/mesh/route.h"
#include "common/mesh/sorted.h"

namespace covey {
namespace {

/// Returns the keyframes' times or numbers, whichever the stamps are.
std::vector<double> scale_of(const Stamps& stamps, const Keyframes& keyframes) {
  std::string name = stamps.name;
  std::ranges::transform(name, name.begin(), upper_case);
  const bool is_time =
      name.find("TIME") != std::string::npos || name.find("STAMP") != std::string::npos;
  std::vector<double> scale;
  scale.reserve(keyframes.size());
  for (const Keyframe& keyframe : keyframes) {
    scale.push_back(is_time ? keyframe.time : keyframe.number);
  }
  return scale;
}

}  // namespace

std::optional<std::string> stamp_fault(const Stamps& stamps, const Keyframes& keyframes) {
  const std::vector<double> scale = scale_of(stamps, keyframes);
  if (!std::ranges::is_sorted(scale)) return "it cannot tell the robots' keyframes apart";
  if (scale.size() == 1) return std::nullopt;
  const double step = (scale.back() - scale.front()) / static_cast<double>(scale.size() - 1);
  const auto is_inside = [&](double value) {
    return value >= scale.front() - step && value <= scale.back() + step;
  };
  constexpr double kMaxBlurredSteps = 10;
  if (stamps.is_single &&
      std::abs(scale.back()) * std::numeric_limits<float>::epsilon() > kMaxBlurredSteps * step) {
    return fmt::format("a float is too coarse for values near {}", scale.back());
  }
  if (4 * std::ranges::count_if(stamps.values, is_inside) < std::ssize(stamps.values)) {
    return fmt::format("most of its values are outside the keyframes' {} to {}", scale.front(),
                       scale.back());
  }
  return std::nullopt;
}

std::vector<int> stamped_keyframes(const Stamps& stamps, const Mesh& mesh,
                                   const Keyframes& keyframes) {
  const std::vector<double> scale = scale_of(stamps, keyframes);
  const PointIndex index(Route(keyframes).positions());
  std::vector<int> seen_from(stamps.values.size());
  for (std::size_t v = 0; v < seen_from.size(); ++v) {
    const double stamp = stamps.values[v];
    const bool is_known = std::isfinite(stamp) && stamp >= std::min(0.0, scale.front());
    seen_from[v] = is_known ? nearest_value(scale, stamp) : index.nearest(mesh.positions[v], 1)[0];
  }
  return seen_from;
}

bool is_plausible(const std::vector<int>& seen_from, const Mesh& mesh, const Keyframes& keyframes) {
  constexpr std::size_t kSamples = 1000;
  constexpr double kMaxRatio = 10;
  const Route route(keyframes);
  const PointIndex index(route.positions());
  std::vector<double> stamped;
  std::vector<double> nearest;
  for (std::size_t v = 0; v < seen_from.size(); v += 1 + seen_from.size() / kSamples) {
    const Vector3& position = mesh.positions[v];
    stamped.push_back((route[seen_from[v]].position - position).norm());
    nearest.push_back((route[index.nearest(position, 1)[0]].position - position).norm());
  }
  return quantile(stamped, 0.5) <= kMaxRatio * quantile(nearest, 0.5) + route.median_step();
}

}  // namespace covey
