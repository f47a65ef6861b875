#include "runtime/problem/scene_problem.h"

#include <utility>

#include "agent/larpg/larpg.h"
#include "common/report/member_files.h"
#include "common/scene_io/files.h"
#include "common/scene_io/formats.h"
#include "runtime/input/scene_dataset.h"
#include "runtime/member/checkpoint.h"
#include "server/larpg/hub.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

/// LARPG takes its step and its iteration limit from the settings that it shares with the methods.
LarpgOptions larpg_options(const Settings& settings) {
  LarpgOptions options = settings.larpg;
  options.max_iterations = settings.solve.max_iterations.value_or(options.max_iterations);
  options.step = settings.solve.step.value_or(options.step);
  return options;
}

class SceneProblem final : public Problem {
 public:
  const ProblemTraits& traits() const override {
    static constexpr ProblemTraits kTraits{.title = "bundle adjustment",
                                           .input_noun = "a scene",
                                           .share_suffix = kSceneSuffix,
                                           .fixed_solver = kBundleProblem};
    return kTraits;
  }

  Settings resolve(Settings settings) const override {
    const LarpgOptions options = larpg_options(settings);
    settings.solve.max_iterations = options.max_iterations;
    settings.solve.step = options.step;
    settings.larpg.lazy_preconditioner = options.curvature_trigger();
    return settings;
  }

  std::string command(const Settings& /*settings*/) const override { return "bundle"; }
  std::string unknowns(const Settings& /*settings*/) const override { return "bundle"; }
  bool can_generate_input(const Settings& /*settings*/) const override { return true; }
  bool prefers_server(const Settings& /*settings*/) const override { return true; }
  bool needs_hub(const Settings& /*settings*/) const override { return true; }
  bool can_be_live(const Settings& /*settings*/) const override { return false; }

  std::unique_ptr<Dataset> load(const DatasetSource& source,
                                const Settings& settings) const override {
    if (!source.inputs.empty()) return std::make_unique<SceneDataset>(source.inputs.front());
    SceneOptions options = source.generated_scene;
    options.seed = settings.solve.seed;
    return std::make_unique<SceneDataset>(options);
  }

  std::unique_ptr<Dataset> load_stored(StoredTeam& team) const override {
    return std::make_unique<SceneDataset>(read_scene_outputs(team));
  }

  std::vector<fs::path> input_files(const fs::path& path) const override {
    return scene_sources(path);
  }

  void read_share(const fs::path& path, const ReadOptions& /*options*/,
                  Assignment& job) const override {
    job.scene = std::move(SceneDataset(path).scene);
  }

  void parse_share(std::string_view text, Assignment& job) const override {
    job.scene = parse_scene(text, "its share");
  }

  std::string format_share(const Assignment& job) const override { return format_scene(job.scene); }

  std::string format_estimate(const Assignment& /*job*/,
                              const MemberOutput& output) const override {
    return format_scene(output.scene);
  }

  void parse_estimate(std::string_view text, MemberOutput& output) const override {
    output.scene = parse_scene(text, "its estimate");
  }

  void write_member(const Assignment& job, const MemberResult& result,
                    const fs::path& folder) const override {
    covey::write_member(result.output, job.scene, folder);
  }

  void resume(const Checkpoint& checkpoint, Assignment& job) const override {
    if (checkpoint.scene) adopt(estimate_of(*checkpoint.scene), job.scene);
  }

  void solve(Team& team, Assignment& job, Observer& observer, MemberResult& result) const override {
    Adjustment adjusted = adjust(team, job.scene, larpg_options(job.plan.settings), observer);
    MemberOutput& output = result.output;
    output.record.outcome = std::move(adjusted.outcome);
    output.record.poses = job.scene.frames.size();
    output.scene = unknowns_of(job.scene, adjusted.estimate);
    observer.offer(output.scene);
  }

  void serve(Team& team, const Settings& settings, MemberOutput& output) const override {
    SharedMap map = serve_larpg(team, larpg_options(settings));
    output.record.outcome = std::move(map.outcome);
    output.scene.landmarks = std::move(map.landmarks);
  }
};

}  // namespace

const Problem& scene_problem() {
  static const SceneProblem problem;
  return problem;
}

}  // namespace covey
