#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/report/merge.h"
#include "common/scene/generate.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Where a Dataset comes from: the user's files, or a generator.
struct DatasetSource {
  /// The user's files or folders. With none, an input is generated.
  std::vector<std::filesystem::path> inputs;
  /// The size and kind of a scene, if one is generated.
  SceneOptions generated_scene;
};

/// The whole input of a problem, in the one process that cuts it into shares or merges a team's
/// results. No member holds one. Problem::load() makes it, and a run calls its functions in the
/// order below.
class Dataset {
 public:
  virtual ~Dataset() = default;

  /// Reads the true poses, to measure a solution's error against. Does nothing if `path` is empty.
  /// Throws InputError unless the file has some of the input's poses.
  virtual void read_reference(const std::filesystem::path& path) = 0;

  /// Plans a new team of `agents` robots, or by default as many as suit the input. The plan has no
  /// addresses yet. Throws InputError if the input does not suit that number or the settings.
  virtual TeamPlan plan(std::optional<int> agents, const Settings& settings) const = 0;

  /// Returns each agent's share as the text of its input file, indexed by member id.
  virtual std::vector<std::string> format_shares(const TeamPlan& plan) const = 0;

  /// May begin, on another thread, the part of write() that needs no solution.
  virtual void prepare_output() {}

  /// Leaves out of the result whatever `members` did not estimate: the shares of missing robots, or
  /// the rest of a replay that was stopped.
  virtual void restrict_to(const TeamPlan& plan, const std::vector<MemberOutput>& members) = 0;

  /// Joins the members' estimates, which arrange() has sorted, into one solution. Returns its
  /// report, to which the caller may add. Throws std::runtime_error if a member failed.
  virtual Report& merge(const std::vector<MemberOutput>& members, const Settings& settings) = 0;

  /// Writes the merged solution and its report.
  virtual void write(const std::filesystem::path& folder) = 0;

  /// How many robots recorded the input, if the input says.
  std::optional<int> robots;
  /// The files that the input was read from.
  std::vector<std::filesystem::path> files;
  /// The true poses. Empty if they are not known.
  Trajectory reference;
};

}  // namespace covey
