#include "common/graph/coarsen.h"

#include <algorithm>
#include <set>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

NoisyPose noisy(const Measurement& edge) {
  return {edge.relative, edge.kappa > 0 ? 1 / (2 * edge.kappa) : 0, 1 / edge.tau};
}

/// Returns the position variance per axis that a rotation of variance 1 causes at the end of `arm`.
double sweep(const Vector3& arm, int dimension) {
  return arm.squaredNorm() * (dimension - 1) / dimension;
}

double shift_at_end(const NoisyPose& motion, int dimension) {
  return motion.shift + motion.turn * sweep(motion.pivot, dimension);
}

NoisyPose compose(const NoisyPose& a, const NoisyPose& b, int dimension) {
  const Vector3 arm = b.pose.rotation.transpose() * (a.pivot - b.pose.translation) - b.pivot;
  const double turn = a.turn + b.turn;
  const double part = turn > 0 ? a.turn / turn : 0;
  return {a.pose * b.pose, turn, a.shift + b.shift + part * b.turn * sweep(arm, dimension),
          b.pivot + part * arm};
}

NoisyPose invert(const NoisyPose& a) {
  return {inverse(a.pose), a.turn, a.shift, a.pose.rotation * a.pivot + a.pose.translation};
}

bool is_own(const Share& share, Key key) { return share.ownership.owner(key) == share.robot; }

bool is_private(const Share& share, const Measurement& edge) {
  return is_own(share, edge.from) && is_own(share, edge.to);
}

/// For each of `keys`, the first measurement between it and the next, or null.
std::vector<const Measurement*> find_odometry(const Share& share, const std::vector<Key>& keys) {
  std::vector<const Measurement*> odometry(keys.size());
  for (const Measurement& edge : share.graph.measurements) {
    if (edge.kind != Measurement::Kind::kRelative || !is_private(share, edge)) continue;
    const auto [low, high] = std::minmax(edge.from, edge.to);
    const std::size_t at = position_of(keys, low);
    if (position_of(keys, high) == at + 1 && odometry[at] == nullptr) odometry[at] = &edge;
  }
  return odometry;
}

std::set<Key> grounded_poses(const PoseGraph& graph) {
  std::set<Key> keys(graph.fixed.begin(), graph.fixed.end());
  for (const Measurement& edge : graph.measurements) {
    if (edge.is_prior()) keys.insert(edge.to);
  }
  return keys;
}

Measurement measurement_of(Key from, Key to, const NoisyPose& motion, int dimension) {
  return {from, to, motion.pose, 1 / (2 * motion.turn), 1 / shift_at_end(motion, dimension)};
}

}  // namespace

Coarsening::Coarsening(const Share& full, double spacing)
    : coarse_{full.robot,
              {.dimension = full.graph.dimension,
               .fixed = full.graph.fixed,
               .points = full.graph.points},
              full.ownership} {
  std::vector<Key> keys = keys_of(full.graph);
  std::erase_if(keys, [&](Key key) { return !is_own(full, key); });
  for (const Key key : keys) keyframe_offsets_[key] = {key};
  std::erase_if(keys, [&](Key key) { return is_point(full.graph, key); });
  const std::vector<const Measurement*> odometry = find_odometry(full, keys);
  const std::set<Key> grounded = grounded_poses(full.graph);

  // The coarse odometry comes first, where a robust run looks for it.
  std::vector<Key> stretch;
  std::vector<NoisyPose> steps;
  double length = 0;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Measurement* step = odometry[k];
    stretch.push_back(keys[k]);
    if (length >= spacing || step == nullptr || grounded.contains(keys[k])) {
      merge(stretch, steps);
      stretch.assign(step == nullptr ? 0 : 1, keys[k]);
      steps.clear();
      length = 0;
    }
    if (step == nullptr) continue;
    steps.push_back(step->from == keys[k] ? noisy(*step) : invert(noisy(*step)));
    length += step->relative.translation.norm();
  }

  const std::set<const Measurement*> used(odometry.begin(), odometry.end());
  for (const Measurement& edge : full.graph.measurements) {
    if (is_private(full, edge) && !used.contains(&edge)) add(edge, keyframe_offsets_);
  }
  for (const Vertex& vertex : full.graph.vertices) {
    const auto keyframe_offset = keyframe_offsets_.find(vertex.key);
    if (keyframe_offset != keyframe_offsets_.end() &&
        keyframe_offset->second.keyframe == vertex.key)
      coarse_.graph.vertices.push_back(vertex);
  }
}

/// Replaces a stretch of odometry by one coarse edge. The first and the last of `keys` are
/// keyframes, and each step leads from one key to the next.
void Coarsening::merge(const std::vector<Key>& keys, const std::vector<NoisyPose>& steps) {
  if (steps.empty()) return;
  const int dimension = coarse_.graph.dimension;
  std::vector<NoisyPose> forwards(keys.size());
  for (std::size_t k = 0; k < steps.size(); ++k)
    forwards[k + 1] = compose(forwards[k], steps[k], dimension);
  coarse_.graph.measurements.push_back(
      measurement_of(keys.front(), keys.back(), forwards.back(), dimension));

  NoisyPose backwards;
  for (std::size_t k = steps.size() - 1; k > 0; --k) {
    backwards = compose(backwards, invert(steps[k]), dimension);
    const double early = shift_at_end(forwards[k], dimension);
    const double late = shift_at_end(backwards, dimension);
    const Between pose{
        keys[k], {keys.front(), forwards[k]}, {keys.back(), backwards}, early / (early + late)};
    keyframe_offsets_[pose.key] = early <= late ? pose.before : pose.after;
    merged_.push_back(pose);
  }
}

void Coarsening::add(const Measurement& edge, const KeyframeOffsets& ends) {
  const KeyframeOffset& from = ends.at(edge.from);
  const KeyframeOffset& to = ends.at(edge.to);
  if (from.keyframe == edge.from && to.keyframe == edge.to)
    return coarse_.graph.measurements.push_back(edge);
  if (from.keyframe == to.keyframe) return;
  const int dimension = coarse_.graph.dimension;
  const NoisyPose motion = compose(compose(from.keyframe_from_pose, noisy(edge), dimension),
                                   invert(to.keyframe_from_pose), dimension);
  Measurement coarse = measurement_of(from.keyframe, to.keyframe, motion, dimension);
  coarse.kind = edge.kind;
  if (!edge.has_rotation()) {
    coarse.relative.rotation.setIdentity();
    coarse.kappa = 0;
  }
  coarse_.graph.measurements.push_back(coarse);
}

void Coarsening::add_shared(const Share& full, const KeyframeOffsets& ends) {
  for (const Measurement& edge : full.graph.measurements) {
    if (!is_private(full, edge)) add(edge, ends);
  }
}

Trajectory Coarsening::expand(const Trajectory& keyframes) const {
  Trajectory all = keyframes;
  for (const auto& [key, before, after, along] : merged_) {
    const Pose early = pose_at(keyframes, before.keyframe) * before.keyframe_from_pose.pose;
    const Pose late = pose_at(keyframes, after.keyframe) * after.keyframe_from_pose.pose;
    const Vector3 turn = log_rotation(early.rotation.transpose() * late.rotation);
    all.push_back({key,
                   {early.rotation * exp_rotation(along * turn),
                    early.translation + along * (late.translation - early.translation)}});
  }
  std::ranges::sort(all, {}, &Vertex::key);
  return all;
}

}  // namespace covey
