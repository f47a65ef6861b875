#pragma once

#include <optional>
#include <string>
#include <vector>

#include "covey/constraint.h"
#include "covey/status.h"

namespace covey {

struct SolvedGraph {
  Status status = Status::kFailed;
  /// One sentence on why it ended.
  std::string reason;
  double cost = 0;
  /// No solution costs less than this.
  std::optional<double> lower_bound;
  /// In each connected part, the pose with the lowest key is the identity.
  Trajectory poses;
  /// For each constraint; false only for those that "robust" rejects.
  std::vector<bool> is_kept;
};

/// Solves a whole graph in this process, with no team and no network, and proves the answer. Throws
/// std::invalid_argument, naming the constraint or the setting that is bad, and std::runtime_error.
COVEY_API SolvedGraph solve(const std::vector<Constraint>& graph,
                            const SettingsByName& settings = {});

}  // namespace covey
