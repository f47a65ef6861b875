#include "cli/split.h"

#include <fmt/core.h>

#include <string>

#include "cli/steps.h"
#include "deploy/quoting.h"
#include "deploy/scene_dataset.h"
#include "deploy/split.h"

namespace covey::cli {
namespace {

namespace fs = std::filesystem;

TeamPlan split_graph(const Request& request, const fs::path& folder) {
  const Dataset dataset = load(request);
  TeamPlan plan = dataset.plan(request.agents, request.settings);
  for (const fs::path& file : dataset.files) check_split_spares(file, plan, folder);
  write_split(dataset.graph, plan, request.split, folder);
  return plan;
}

TeamPlan split_scene(const Request& request, const fs::path& folder) {
  const Scene scene = load_scene(request.inputs.front());
  TeamPlan plan = plan_team(scene, request.agents, request.settings);
  check_split_spares(request.inputs.front(), plan, folder);
  write_split(scene, plan, request.split, folder);
  return plan;
}

}  // namespace

Exit split(const Request& request) {
  const fs::path folder = output_folder(request);
  const TeamPlan plan = request.settings.problem == Problem::kBundle ? split_scene(request, folder)
                                                                     : split_graph(request, folder);

  const std::string team = (folder / kTeamFileName).string();
  std::string advice = fmt::format(
      "Wrote {} and each robot's input. Start these in any order, then run covey merge {}\n", team,
      kDefaultFolder);
  if (plan.has_server()) advice += fmt::format("  covey server --team {}\n", shell_word(team));
  for (const AgentPlan& agent : plan.agents) {
    advice += fmt::format("  covey agent --team {} --name {}\n", shell_word(team), agent.name);
  }
  say(request, advice);
  return Exit::kSuccess;
}

}  // namespace covey::cli
