#include "runtime/input/graph_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "agent/check_input.h"
#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/graph/partition.h"

namespace covey {

TeamPlan plan_team(const PoseGraph& graph, std::optional<int> agents, const Settings& settings) {
  check_options(settings.solve);
  check_whole_graph(settings.solve, graph);
  const int size = agents ? *agents : default_team_size(graph);
  const auto cut = settings.partition == Partition::kMetis ? cut_by_metis : cut_into_runs;
  Ownership ownership = cut(graph, size);
  TeamPlan plan = new_team(size, settings);
  plan.ownership = std::move(ownership);
  return plan;
}

Share own_share(PoseGraph input, std::string_view file, const TeamPlan& plan, MemberId member_id) {
  const std::string& name = plan.agents.at(member_id).name;
  const auto foreign = [&](Key key) { return plan.ownership.owner(key) != member_id; };
  const std::vector<Key> keys = keys_of(input);
  for (const Key key : keys) {
    if (!plan.ownership.owner(key)) {
      throw InputError(fmt::format("{}: pose {} belongs to no agent of the team", file, key));
    }
  }
  for (const Measurement& edge : input.measurements) {
    if (foreign(edge.from) && foreign(edge.to)) {
      throw InputError(fmt::format("{}: the edge from {} to {} touches none of the poses of {}",
                                   file, edge.from, edge.to, name));
    }
  }
  if (std::ranges::all_of(keys, foreign)) {
    throw InputError(fmt::format("{}: it has none of the poses of {}", file, name));
  }
  check_share(plan.settings.solve, input, file, [&](Key key) { return !foreign(key); });
  // A robot's file may list vertices for its neighbours' poses, but only their owners' values
  // count.
  std::erase_if(input.vertices, [&](const Vertex& vertex) { return foreign(vertex.key); });
  if (const auto key = std::ranges::find_if(input.fixed, foreign); key != input.fixed.end()) {
    log_warning("{}: FIX {} is not for {} to say, and counts only if its owner's input has it too",
                file, *key, name);
  }
  std::erase_if(input.fixed, foreign);
  return {.robot = member_id, .graph = std::move(input), .ownership = plan.ownership};
}

}  // namespace covey
