#include "common/report/output.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <future>
#include <system_error>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/io/edges_csv.h"
#include "common/io/g2o.h"
#include "common/io/tum.h"
#include "common/report/json.h"
#include "common/report/page/report_page.h"
#include "common/scene_io/files.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr const char* kReportFile = "report.json";
constexpr const char* kPageFile = "report.html";

/// Makes runs that share a folder take turns, so that it never holds a mixture of their files.
/// Where the file system has no locks, each file is still whole.
class FolderLock {
 public:
  explicit FolderLock(const fs::path& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    if (descriptor_ >= 0) flock(descriptor_, LOCK_EX);
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() {
    if (descriptor_ >= 0) close(descriptor_);
  }

 private:
  int descriptor_;
};

std::vector<std::string> earlier_agents(const fs::path& folder) {
  try {
    std::vector<std::string> names = agents_in_report(read_file(folder / kReportFile));
    std::erase_if(names, [](const std::string& name) { return !is_safe_name(name); });
    return names;
  } catch (const InputError&) {
    return {};
  }
}

/// Writes the solution's own files, and with them those that every run has.
void write_run(const std::vector<NamedFile>& solution, const std::vector<Trajectory>& trajectories,
               const Report& report, const Sketch& sketch, const fs::path& folder) {
  fs::create_directories(folder);
  const FolderLock lock(folder);
  std::vector<std::string> stale = earlier_agents(folder);

  StagedFiles files;
  for (const auto& [name, content] : solution) {
    fs::create_directories((folder / name).parent_path());
    files.add(folder / name, content);
  }
  for (std::size_t robot = 0; robot < trajectories.size(); ++robot) {
    const std::string& name = report.agents.at(robot).name;
    files.add(folder / (name + kTumSuffix), format_tum_by_index(trajectories[robot]));
    std::erase(stale, name);
  }
  files.add(folder / kPageFile, format_report_page(report, sketch));
  files.add(folder / kReportFile, format_json(report));
  files.commit();

  std::error_code ignored;
  for (const std::string& name : stale) fs::remove(folder / (name + kTumSuffix), ignored);
}

}  // namespace

void check_output_folder(const fs::path& folder) {
  if (folder.empty()) throw InputError("--out: the name is empty");
  const auto refuse = [&](const fs::path& culprit, int cause) {
    throw InputError(fmt::format("cannot write in {}: {}: {}", folder.string(), culprit.string(),
                                 std::generic_category().message(cause)));
  };
  std::error_code ignored;
  fs::path nearest = fs::absolute(folder);
  while (!fs::exists(fs::symlink_status(nearest, ignored))) nearest = nearest.parent_path();
  if (!fs::is_directory(nearest, ignored)) refuse(nearest, ENOTDIR);
  if (access(nearest.c_str(), W_OK | X_OK) != 0) refuse(nearest, errno);
}

ResultWriter::ResultWriter(const PoseGraph& graph) : graph_(graph), edges_(format_g2o(graph, {})) {}

void ResultWriter::write(const Result& result, const fs::path& folder) const {
  auto table = std::async(std::launch::async, [&] {
    return format_edges_csv(graph_, result.solution, result.model, result.ownership);
  });
  std::string solution = format_g2o_vertices(graph_, result.solution) + edges_;
  const Sketch sketch = sketch_of(graph_, result);
  write_run({{"solution.g2o", std::move(solution)}, {"edges.csv", table.get()}},
            result.trajectories, result.report, sketch, folder);
}

void write_result(const SceneResult& result, const fs::path& folder) {
  std::vector<NamedFile> files = scene_files(result.solution, result.report.fit->solution);
  files.push_back({"points.ply", format_ply(result.solution.landmarks)});
  write_run(files, result.trajectories, result.report, sketch_of(result), folder);
}

void write_evaluation(const Evaluation& evaluation, const fs::path& folder) {
  fs::create_directories(folder);
  write_atomically(folder / kReportFile, format_json(evaluation));
  fs::remove(folder / kPageFile);  // It showed the report that has just been replaced.
}

}  // namespace covey
