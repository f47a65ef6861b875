#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/io/atomic_file.h"
#include "runtime/config/team_plan.h"

namespace covey {

/// Returns the Kubernetes manifests for a plan from in_containers(). They refer to the input and
/// key files beside them, and hold no secret. The sizes of `shares` decide whether the inputs fit
/// in ConfigMaps.
///
///   kustomization.yaml        the team's namespace, and its files as ConfigMaps and Secrets
///   kubernetes/team.yaml      a Job, a Service and a volume claim for each member
///   kubernetes/collect.yaml   a Pod for each member's volume, from which to copy its output
///   kubernetes/collect.sh     the script that copies the outputs, and merges them
std::vector<NamedFile> format_kubernetes(const TeamPlan& plan,
                                         const std::vector<std::string>& shares,
                                         std::string_view image);

}  // namespace covey
