#pragma once

// The files that a run leaves; docs/outputs.md describes them. Each set is written whole or not at
// all, and its folder is made if need be.

#include <filesystem>
#include <string>

#include "common/graph/pose_graph.h"
#include "common/report/merge.h"
#include "common/report/scene_result.h"

namespace covey {

inline constexpr const char* kTumSuffix = ".tum";

/// Throws InputError if files could not be written in `folder`. Changes nothing.
void check_output_folder(const std::filesystem::path& folder);

/// Writes solution.g2o, NAME.tum, edges.csv and the reports for solutions of one graph.
class ResultWriter {
 public:
  /// Formats the edges, which is most of the work and needs no solution. `graph` must outlive the
  /// object.
  explicit ResultWriter(const PoseGraph& graph);

  /// Writes the files in `folder`, and removes the .tum files of robots that only its earlier
  /// report had.
  void write(const Result& result, const std::filesystem::path& folder) const;

 private:
  const PoseGraph& graph_;
  std::string edges_;
};

/// Writes the files of a bundle adjustment: the solution in the input's format, points.ply,
/// NAME.tum and the reports.
void write_result(const SceneResult& result, const std::filesystem::path& folder);

/// Writes report.json.
void write_evaluation(const Evaluation& evaluation, const std::filesystem::path& folder);

}  // namespace covey
