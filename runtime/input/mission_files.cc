#include "runtime/input/mission_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/report/output.h"
#include "common/scene_io/files.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

std::string format_outliers(const Mission& mission) {
  std::string csv = "edge,from,to\n";
  for (std::size_t i = 0; i < mission.is_outlier.size(); ++i) {
    const Measurement& edge = mission.graph.measurements[i];
    if (mission.is_outlier[i]) csv += fmt::format("{},{},{}\n", i, edge.from, edge.to);
  }
  return csv;
}

/// Checks `path`, makes its folder, and returns the names of the files to write.
MissionFiles prepare(const fs::path& path) {
  if (!path.has_filename() || (fs::exists(path) && !fs::is_regular_file(path))) {
    throw InputError(fmt::format("--out is '{}', but must name an ordinary file", path.string()));
  }
  const fs::path folder = fs::absolute(path).parent_path();
  check_output_folder(folder);
  fs::create_directories(folder);
  return {.graph = path, .ground_truth = fs::path(path).replace_extension(".truth.g2o")};
}

}  // namespace

MissionFiles write_mission(const Mission& mission, const fs::path& path) {
  MissionFiles names = prepare(path);
  const fs::path outliers = fs::path(path).replace_extension(".outliers.csv");
  StagedFiles files;
  files.add(names.graph, format_g2o(mission.graph));
  files.add(names.ground_truth,
            format_g2o({.dimension = mission.graph.dimension}, mission.ground_truth));
  if (std::ranges::count(mission.is_outlier, true) > 0) {
    names.outliers = outliers;
    files.add(outliers, format_outliers(mission));
  }
  files.commit();
  if (!names.outliers) fs::remove(outliers);  // It would describe the graph just replaced.
  return names;
}

MissionFiles write_mission(const SceneDataset& dataset, const fs::path& path) {
  MissionFiles names = prepare(path);
  StagedFiles files;
  for (const auto& [name, content] : scene_files(dataset.scene, path)) files.add(name, content);
  files.add(names.ground_truth, format_g2o({.dimension = 3}, dataset.reference));
  files.commit();
  return names;
}

}  // namespace covey
