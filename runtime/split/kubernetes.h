#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/io/atomic_file.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// The manifests for a plan from in_containers(), whose agents have these shares. They name the
/// inputs and keys beside them, and hold no secret.
///
///   kustomization.yaml        the team's namespace, and its files as ConfigMaps and Secrets
///   kubernetes/team.yaml      a Job, a Service and a volume claim for each member
///   kubernetes/collect.yaml   a Pod from which to copy the members' outputs
std::vector<NamedFile> format_kubernetes(const TeamPlan& plan,
                                         const std::vector<std::string>& shares,
                                         std::string_view image);

}  // namespace covey
