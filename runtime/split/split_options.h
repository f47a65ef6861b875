#pragma once

#include <string>
#include <vector>

namespace covey {

/// The options of `covey split` that say how a team is to be deployed.
struct SplitOptions {
  /// Whether to make no keys, so that the team's messages are not encrypted.
  bool insecure = false;
  /// HOST or HOST:PORT for each member, by member id. If empty, all members are on loopback.
  std::vector<std::string> hosts;
  /// The container image for Compose and Kubernetes.
  std::string image = "covey";
};

}  // namespace covey
