#include "common/report/central.h"

#include <cstdint>

namespace covey {
namespace {

constexpr std::uint64_t kIdBytes = 4;
constexpr std::uint64_t kNumberBytes = 8;

/// How many numbers a pose or a point takes, and how many its weights do.
struct Width {
  std::uint64_t values = 0;
  std::uint64_t weights = 0;
};

Width width_of(bool has_rotation, int dimension, const CostModel& model) {
  const std::uint64_t position = dimension;
  const std::uint64_t rotation = dimension == 2 ? 1 : 4;
  const bool is_full = model.noise == Noise::kFull;
  if (model.rotations_only) return {rotation, model.unit_weights ? 0U : 1U};
  if (!has_rotation) return {position, is_full ? position * (position + 1) / 2 : 1};
  return {position + rotation, is_full ? information_size(dimension) : 2};
}

}  // namespace

CentralBytes central_bytes(const PoseGraph& graph, std::size_t vertices, const CostModel& model) {
  const Width pose = width_of(true, graph.dimension, model);
  const Width point = width_of(false, graph.dimension, model);
  CentralBytes bytes;
  for (const Measurement& edge : graph.measurements) {
    const auto [values, weights] = edge.has_rotation() ? pose : point;
    bytes.problem += (edge.is_prior() ? 1 : 2) * kIdBytes + (values + weights) * kNumberBytes;
  }
  const std::size_t points = graph.points.size();
  bytes.solution = ((vertices - points) * pose.values + points * point.values) * kNumberBytes;
  return bytes;
}

CentralBytes central_bytes(const Scene& scene) {
  constexpr std::uint64_t kPose = 7;
  const std::uint64_t landmark = scene.kind == SceneKind::kObjects ? kPose : 3;
  const std::uint64_t seen = scene.kind == SceneKind::kCameras ? 2 : landmark;
  std::uint64_t unknowns = scene.frames.size() * kPose + scene.landmarks.size() * landmark;
  for (const Lens& lens : scene.lenses) unknowns += parameter_count(lens.model);
  return {.problem = scene.observations.size() * (2 * kIdBytes + seen * kNumberBytes) +
                     unknowns * kNumberBytes,
          .solution = unknowns * kNumberBytes};
}

}  // namespace covey
