#include "runtime/problem/graph_problem.h"

#include <algorithm>
#include <system_error>
#include <utility>

#include "agent/methods.h"
#include "agent/reconcile/reconcile.h"
#include "agent/solve.h"
#include "common/io/g2o.h"
#include "common/io/team_input.h"
#include "common/report/member_files.h"
#include "runtime/input/graph_dataset.h"
#include "runtime/input/graph_plan.h"
#include "runtime/member/checkpoint.h"
#include "server/hub.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

class GraphProblem final : public Problem {
 public:
  const ProblemTraits& traits() const override {
    static constexpr ProblemTraits kTraits{.title = "pose graphs",
                                           .input_noun = "a pose graph",
                                           .share_suffix = ".g2o",

                                           .has_ownership = true,
                                           .reads_whole_folders = true};
    return kTraits;
  }

  Settings resolve(Settings settings) const override {
    settings.solve = resolved(settings.solve);
    return settings;
  }

  std::string command(const Settings& settings) const override {
    return traits_of(settings.solve.method).rotations_only ? "rotations" : "solve";
  }

  std::string unknowns(const Settings& settings) const override {
    return traits_of(settings.solve.method).rotations_only ? "rotations" : "poses";
  }

  bool can_generate_input(const Settings& settings) const override {
    return !traits_of(settings.solve.method).rotations_only;
  }

  bool prefers_server(const Settings& settings) const override {
    return traits_of(settings.solve.method).prefers_server;
  }

  bool needs_hub(const Settings& settings) const override {
    return covey::needs_hub(resolved(settings.solve));
  }

  bool can_be_live(const Settings& settings) const override {
    return !traits_of(settings.solve.method).rotations_only;
  }

  std::unique_ptr<Dataset> load(const DatasetSource& source,
                                const Settings& settings) const override {
    return std::make_unique<GraphDataset>(source.inputs, read_options(settings));
  }

  std::unique_ptr<Dataset> load_stored(StoredTeam& team) const override {
    return std::make_unique<GraphDataset>(read_graph_outputs(team));
  }

  std::vector<fs::path> input_files(const fs::path& path) const override {
    std::error_code ignored;
    if (!fs::is_directory(path, ignored)) return {path};
    std::vector<fs::path> files = files_below(path);
    // A sweep's grid may lie among its inputs, and is edited between sweeps.
    std::erase_if(files, [&](const fs::path& file) {
      return file.extension() == ".toml" || !fs::is_regular_file(file, ignored);
    });
    return files;
  }

  void read_share(const fs::path& path, const ReadOptions& options,
                  Assignment& job) const override {
    GraphDataset input({path}, options);
    job.share = own_share(std::move(input.graph), path.string(), job.plan, job.member_id);
    job.share_state = ShareState::kAsRead;
  }

  void parse_share(std::string_view text, Assignment& job) const override {
    constexpr std::string_view kFile = "its share";
    const ReadOptions reading{.use = read_options(job.plan.settings).use, .offers_flags = false};
    job.share = own_share(parse_g2o(text, kFile, reading), kFile, job.plan, job.member_id);
  }

  std::string format_share(const Assignment& job) const override {
    return format_g2o(job.share.graph);
  }

  std::string format_estimate(const Assignment& job, const MemberOutput& output) const override {
    return format_g2o({.dimension = job.share.graph.dimension}, output.trajectory);
  }

  void parse_estimate(std::string_view text, MemberOutput& output) const override {
    output.trajectory = parse_g2o_vertices(text, "its estimate").vertices;
  }

  void write_member(const Assignment& /*job*/, const MemberResult& result,
                    const fs::path& folder) const override {
    covey::write_member(result.output, result.input, folder);
  }

  void resume(const Checkpoint& checkpoint, Assignment& job) const override {
    job.previous = PreviousEstimate{checkpoint.poses, checkpoint.frame};
  }

  void solve(Team& team, Assignment& job, Observer& observer, MemberResult& result) const override {
    const Settings& settings = job.plan.settings;
    if (job.share_state == ShareState::kAsRead) {
      Communicator comm(team, observer, job.plan.hub().has_value());
      reconcile(comm, read_options(settings).use, job.share);
    }
    AgentResult solved = covey::solve(team, job.share, settings.solve, observer, job.previous);
    MemberRecord& record = result.output.record;
    record.outcome = std::move(solved.outcome);
    record.poses = solved.trajectory.size();
    record.public_poses = solved.public_poses;
    record.solved_poses = solved.solved_poses;
    result.output.trajectory = std::move(solved.trajectory);
    result.classification = std::move(solved.classification);
  }

  void serve(Team& team, const Settings& settings, MemberOutput& output) const override {
    // A peer-to-peer method uses the hub only at the beginning and the end of a solve.
    if (traits_of(settings.solve.method).is_peer_to_peer) team.set_waiting(Waiting::kIdle);
    output.record.outcome = covey::serve(team);
  }
};

}  // namespace

const Problem& graph_problem() {
  static const GraphProblem problem;
  return problem;
}

}  // namespace covey
