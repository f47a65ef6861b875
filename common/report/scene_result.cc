#include "common/report/scene_result.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/report/central.h"
#include "common/report/tally.h"
#include "common/scene/residuals.h"
#include "common/scene/shares.h"
#include "common/scene_io/files.h"

namespace covey {
namespace {

template <class Item>
bool have_same_ids(const std::vector<Item>& a, const std::vector<Item>& b) {
  return std::ranges::equal(a, b, {}, &Item::id, &Item::id);
}

Estimate team_estimate(const Scene& scene, const std::vector<Scene>& shares) {
  const Scene whole = join_shares(shares);
  if (!have_same_ids(scene.lenses, whole.lenses) || !have_same_ids(scene.frames, whole.frames) ||
      !have_same_ids(scene.landmarks, whole.landmarks)) {
    throw InputError("the robots' estimates do not have the ids of their inputs");
  }
  return estimate_of(whole);
}

}  // namespace

Trajectory trajectory_of(const Scene& scene) {
  Trajectory trajectory;
  trajectory.reserve(scene.frames.size());
  for (const Frame& frame : scene.frames) trajectory.push_back({frame.id, frame.pose});
  return trajectory;
}

SceneResult merge(Scene scene, const std::vector<MemberOutput>& members,
                  std::optional<double> huber) {
  SceneResult result;
  std::vector<MemberRecord> records;
  std::vector<Scene> shares;
  for (const MemberOutput& member : members) {
    throw_if_failed(member.record);
    records.push_back(member.record);
    if (!member.record.team.is_agent(member.record.member_id)) continue;
    shares.push_back(member.scene);
    result.trajectories.push_back(trajectory_of(member.scene));
  }
  const Estimate estimate = team_estimate(scene, shares);

  Report& report = result.report = tally(records);
  report.outcome = reported_outcome(records.front(), report.outcome);
  report.central_bytes = central_bytes(scene);
  result.start = estimate_of(scene);
  report.cost = cost(scene, estimate);
  if (!std::isfinite(report.cost)) {
    throw std::runtime_error("the cost of the team's solution is not finite");
  }
  const std::size_t count = usable_observations(scene).size();
  const auto rms = [&](double cost) {
    return count == 0 ? 0 : std::sqrt(2 * cost / static_cast<double>(count));
  };
  report.fit = {.observations = count,
                .in_pixels = scene.kind == SceneKind::kCameras,
                .initial_rms_error = rms(cost(scene, result.start)),
                .rms_error = rms(report.cost),
                .solution = scene_name(scene, kSolutionStem)};
  if (huber) report.fit->huber_cost = cost(scene, estimate, huber);
  adopt(estimate, scene);
  result.solution = std::move(scene);
  return result;
}

}  // namespace covey
