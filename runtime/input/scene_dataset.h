#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/report/scene_result.h"
#include "common/scene/generate.h"
#include "runtime/input/dataset.h"

namespace covey {

/// A whole scene for bundle adjustment. Each agent gets a run of consecutive frames.
class SceneDataset final : public Dataset {
 public:
  /// Reads a scene in any format, and warns if some observations cannot be used. Throws InputError.
  explicit SceneDataset(const std::filesystem::path& path);
  /// Generates a scene, whose true poses are the reference. Throws InputError if it is too large.
  explicit SceneDataset(const SceneOptions& options);
  explicit SceneDataset(Scene whole) : scene(std::move(whole)) {}

  void read_reference(const std::filesystem::path& path) override;
  TeamPlan plan(std::optional<int> agents, const Settings& settings) const override;
  std::vector<std::string> format_shares(const TeamPlan& plan) const override;
  void restrict_to(const TeamPlan& plan, const std::vector<MemberOutput>& members) override;
  Report& merge(const std::vector<MemberOutput>& members, const Settings& settings) override;
  void write(const std::filesystem::path& folder) override;

  /// The input scene, until merge() moves it into the result.
  Scene scene;

 private:
  std::optional<TrajectoryError> error_of(const Scene& solution) const;

  /// The generator's options, for the report, if the scene was generated.
  std::optional<SceneOptions> generated_;
  SceneResult result_;
};

}  // namespace covey
