#include "runtime/input/scene_dataset.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>
#include <vector>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/io/trajectory_file.h"
#include "common/report/output.h"
#include "common/scene/residuals.h"
#include "common/scene/shares.h"
#include "common/scene_io/files.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

constexpr int kMaxGeneratedLandmarks = 10'000'000;

/// Returns the root of the summed squared distances of the poses from their centroid. Only the
/// poses that `other` has too count.
double spread(const Trajectory& trajectory, const Trajectory& other) {
  std::vector<Vector3> places;
  Vector3 sum = Vector3::Zero();
  for (const auto& [key, pose] : trajectory) {
    if (find_pose(other, key) != nullptr) sum += places.emplace_back(pose.translation);
  }
  double square = 0;
  for (const Vector3& place : places) {
    square += (place - sum / static_cast<double>(places.size())).squaredNorm();
  }
  return std::sqrt(square);
}

}  // namespace

SceneDataset::SceneDataset(const std::filesystem::path& path) : scene(read_scene(path)) {
  files = {path};
  if (const std::size_t unusable = scene.observations.size() - usable_observations(scene).size()) {
    log_warning(
        "{}: observations of a point in the camera's own plane, where it has no image, are left "
        "out of the cost: {} in all",
        path.string(), unusable);
  }
}

SceneDataset::SceneDataset(const SceneOptions& options) : generated_(options) {
  if (std::int64_t{options.frames} * options.landmarks_per_frame > kMaxGeneratedLandmarks) {
    throw InputError(
        fmt::format("--frames times --landmarks must be at most {}", kMaxGeneratedLandmarks));
  }
  GeneratedScene made = generate_scene(options);
  scene = std::move(made.scene);
  reference = trajectory_of(unknowns_of(scene, made.truth));
}

void SceneDataset::read_reference(const std::filesystem::path& path) {
  if (path.empty()) return;
  std::vector<Key> keys;
  keys.reserve(scene.frames.size());
  for (const Frame& frame : scene.frames) keys.push_back(frame.id);
  Warnings warnings;
  reference = covey::read_reference(path, 3, keys, warnings);
  for (const std::string& warning : warnings) log_warning("{}", warning);
}

TeamPlan SceneDataset::plan(std::optional<int> agents, const Settings& settings) const {
  if (settings.larpg.refine_intrinsics && scene.kind != SceneKind::kCameras) {
    throw InputError(
        fmt::format("--refine-intrinsics: a scene of {} has no cameras", kind_name(scene.kind)));
  }
  TeamPlan team = new_team(agents.value_or(default_team_size(scene)), settings);
  settings.profile.check_names(team.member_names());
  return team;
}

std::vector<std::string> SceneDataset::format_shares(const TeamPlan& plan) const {
  std::vector<std::string> texts;
  for (const Scene& share : make_shares(scene, static_cast<int>(plan.agents.size()))) {
    texts.push_back(format_scene(share));
  }
  return texts;
}

void SceneDataset::restrict_to(const TeamPlan& plan, const std::vector<MemberOutput>& members) {
  if (members.front().record.missing.empty()) return;
  std::vector<Scene> shares = make_shares(scene, static_cast<int>(plan.agents.size()));
  std::vector<Scene> kept;
  for (const MemberOutput& member : members) {
    const MemberId id = member.record.member_id;
    if (id < shares.size()) kept.push_back(std::move(shares[id]));
  }
  scene = join_shares(kept);
}

Report& SceneDataset::merge(const std::vector<MemberOutput>& members, const Settings& settings) {
  result_ = covey::merge(std::move(scene), members, settings.larpg.huber);
  Report& report = result_.report;
  report.error = error_of(result_.solution);
  if (generated_) {
    report.settings.push_back({"scene", std::string(kind_name(generated_->kind))});
    report.settings.push_back({"frames", generated_->frames});
    report.settings.push_back({"landmarks", generated_->landmarks_per_frame});
  }
  return report;
}

void SceneDataset::write(const std::filesystem::path& folder) { write_result(result_, folder); }

/// Cameras cannot observe scale, so their solution is first scaled to the reference.
std::optional<TrajectoryError> SceneDataset::error_of(const Scene& solution) const {
  if (reference.empty()) return std::nullopt;
  Trajectory estimate = trajectory_of(solution);
  if (const double size = spread(estimate, reference);
      solution.kind == SceneKind::kCameras && size > 0) {
    const double scale = spread(reference, estimate) / size;
    for (Vertex& vertex : estimate) vertex.pose.translation *= scale;
  }
  return trajectory_error(estimate, reference, 3);
}

}  // namespace covey
