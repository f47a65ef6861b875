#pragma once

#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"
#include "common/report/output.h"
#include "runtime/input/dataset.h"

namespace covey {

/// A whole pose graph. If its input is already a team, a file for each robot, the plan keeps that
/// team unless the user asks for another cut.
class GraphDataset final : public Dataset {
 public:
  /// Reads the inputs, and logs the readers' warnings. With no inputs it generates a mission, whose
  /// ground truth is the reference. Throws InputError.
  GraphDataset(const std::vector<std::filesystem::path>& inputs, const ReadOptions& options);
  explicit GraphDataset(PoseGraph whole) : graph(std::move(whole)) {}

  void read_reference(const std::filesystem::path& path) override;
  TeamPlan plan(std::optional<int> agents, const Settings& settings) const override;
  std::vector<std::string> format_shares(const TeamPlan& plan) const override;
  void prepare_output() override;
  void restrict_to(const TeamPlan& plan, const std::vector<MemberOutput>& members) override;
  Report& merge(const std::vector<MemberOutput>& members, const Settings& settings) override;
  void write(const std::filesystem::path& folder) override;

  /// Returns the estimate's error, if there is a reference. For rotations alone, the error in
  /// translation is NaN.
  std::optional<TrajectoryError> error_of(const Trajectory& estimate, const CostModel& model) const;

  PoseGraph graph;

 private:
  const PoseGraph& solved_graph() const { return part_ ? *part_ : graph; }

  /// If the input is already a team: its robots' names, and the keys that they own.
  std::vector<std::string> names_;
  Ownership ownership_;
  /// The part of the graph that was estimated, if that is not all of it.
  std::optional<PoseGraph> part_;
  std::future<ResultWriter> writer_;
  Result result_;
};

/// Reads someone's estimate of `graph`. Throws InputError unless the file has every pose that the
/// graph measures, in its dimension. It may lack points.
Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph);

}  // namespace covey
