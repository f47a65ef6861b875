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

/// A whole pose graph. If its input has a file for each robot, plan() keeps that division unless
/// the user asks for another.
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

  /// Returns the estimate's error against the reference, or nullopt if there is no reference. In
  /// rotation averaging the error in translation is NaN.
  std::optional<TrajectoryError> error_of(const Trajectory& estimate, const CostModel& model) const;

  PoseGraph graph;

 private:
  const PoseGraph& solved_graph() const { return part_ ? *part_ : graph; }

  /// If the input has a file for each robot: the robots' names, and the keys that each owns.
  std::vector<std::string> names_;
  Ownership ownership_;
  /// The part of the graph that was estimated, if that is not all of it.
  std::optional<PoseGraph> part_;
  std::future<ResultWriter> writer_;
  Result result_;
};

/// Reads an estimate of `graph` from any solver's file. Throws InputError unless the file has every
/// pose that the graph measures, in the graph's dimension. Landmarks may be missing.
Trajectory read_estimate(const std::filesystem::path& path, const PoseGraph& graph);

}  // namespace covey
