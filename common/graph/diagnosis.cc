#include "common/graph/diagnosis.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "common/graph/components.h"
#include "common/graph/cost_terms.h"
#include "common/graph/gauge.h"

namespace covey {

Placement find_placement(const PoseGraph& graph, const std::vector<Trajectory>& trajectories) {
  const Components components = connected_components(graph);
  const std::vector<bool> in_world = tied_to_world(graph, components);
  const std::size_t world = std::ranges::find(in_world, true) - in_world.begin();

  struct Frame {
    std::set<MemberId> robots;
    std::size_t poses = 0;
  };
  std::vector<Frame> frames(components.count);
  for (MemberId robot = 0; robot < trajectories.size(); ++robot) {
    for (const Vertex& vertex : trajectories[robot]) {
      const std::size_t label = components.label_of(vertex.key);
      Frame& frame = frames[in_world[label] ? world : label];
      frame.robots.insert(robot);
      ++frame.poses;
    }
  }
  const auto main = std::ranges::max_element(
      frames, {}, [](const Frame& frame) { return std::pair(frame.robots.size(), frame.poses); });
  Placement placement{.components = components.count};
  for (MemberId robot = 0; robot < trajectories.size(); ++robot) {
    if (main == frames.end() || !main->robots.contains(robot)) placement.unplaced.push_back(robot);
  }
  return placement;
}

std::size_t count_suspects(const PoseGraph& graph, const Trajectory& solution,
                           const CostModel& model) {
  // At the 99% ceiling, about one true edge in a hundred million is past three times that.
  constexpr double kCeilings = 3;
  // Of a million chi-square residuals with 3 degrees of freedom, the largest is about 13 medians.
  constexpr double kMedians = 15;
  CostModel robust = model;
  robust.robust = true;
  std::vector<double> residuals;
  double ceiling = 0;
  for (const Term& term : cost_terms(graph, solution, robust)) {
    residuals.push_back(term.residual);
    if (std::isfinite(term.ceiling)) ceiling = std::max(ceiling, term.ceiling);
  }
  if (ceiling == 0) return 0;  // There is no loop closure that could be an outlier.
  const auto middle = residuals.begin() + std::ssize(residuals) / 2;
  std::ranges::nth_element(residuals, middle);
  const double limit = std::max(kCeilings * ceiling, kMedians * *middle);
  return std::ranges::count_if(residuals, [&](double residual) { return residual > limit; });
}

}  // namespace covey
