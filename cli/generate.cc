#include <fmt/format.h>

#include <tuple>
#include <utility>

#include "cli/commands.h"
#include "cli/steps.h"
#include "common/base/errors.h"
#include "runtime/input/mission_files.h"
#include "runtime/launch/in_process.h"

namespace covey::cli {
namespace {

Mission make_mission(const Request& request) {
  if (!request.scales_noise) {
    if (request.inputs.empty() && !request.factor && request.reference.empty())
      return generate_mission(request.mission);
    throw InputError("an input, --factor and --reference are for covey generate scaled");
  }
  if (request.inputs.empty() || !request.factor) {
    throw InputError("covey generate scaled needs an input and --factor");
  }
  GraphDataset dataset = load_graph(request);
  if (dataset.reference.empty()) dataset.reference = solve_in_process(dataset.graph, 1).solution;
  return scale_noise(std::move(dataset.graph), std::move(dataset.reference), *request.factor);
}

Exit write_generated_scene(const Request& request) {
  const auto shape = [](const MissionOptions& mission) {
    return std::tuple(mission.dimension, mission.robots, mission.poses_per_robot,
                      mission.loop_probability, mission.rotation_noise_degrees,
                      mission.translation_noise, mission.outlier_fraction);
  };
  if (shape(request.mission) != shape({}) || !request.inputs.empty() || request.factor) {
    throw InputError("a generated scene takes only --frames, --landmarks and --seed");
  }
  SceneOptions options = request.scene;
  options.seed = request.mission.seed;
  const SceneDataset dataset(options);
  const MissionFiles files = write_mission(dataset, request.out.value_or(""));
  const Scene& scene = dataset.scene;
  say(request, fmt::format("scene         {}: {} frames, {} landmarks and {} observations\n"
                           "ground truth  {}\n",
                           files.graph.string(), scene.frames.size(), scene.landmarks.size(),
                           scene.observations.size(), files.ground_truth.string()));
  return Exit::kSuccess;
}

}  // namespace

Exit generate(const Request& request) {
  if (request.generates_scene) return write_generated_scene(request);
  if (request.describes_scene)
    throw InputError("--frames and --landmarks are for cameras, scans and objects");
  const Mission mission = make_mission(request);
  const MissionFiles files = write_mission(mission, request.out.value_or(""));
  say(request,
      fmt::format(
          "graph         {}: {} poses and {} edges{}\n"
          "ground truth  {}\n",
          files.graph.string(), mission.ground_truth.size(), mission.graph.measurements.size(),
          request.scales_noise ? "" : fmt::format(", for --agents {}", request.mission.robots),
          files.ground_truth.string()));
  if (files.outliers) say(request, fmt::format("false edges   {}\n", files.outliers->string()));
  return Exit::kSuccess;
}

}  // namespace covey::cli
