#pragma once

#include <optional>
#include <string>
#include <vector>

#include "covey/constraint.h"
#include "covey/status.h"

namespace covey {

/// The result of solve().
struct SolvedGraph {
  Status status = Status::kFailed;
  /// One sentence on why the solve ended.
  std::string reason;
  double cost = 0;
  /// A proved lower bound on the cost of any solution, if there is one.
  std::optional<double> lower_bound;
  /// The solution. In each connected component, the pose with the lowest key is the identity.
  Trajectory poses;
  /// For each constraint, false only if the setting "robust" rejected it as an outlier.
  std::vector<bool> is_kept;
};

/// Solves and certifies a whole graph in this process, with no team and no network. Throws
/// std::invalid_argument, naming the constraint or the setting that is bad, or std::runtime_error.
COVEY_API SolvedGraph solve(const std::vector<Constraint>& graph,
                            const SettingsByName& settings = {});

}  // namespace covey
