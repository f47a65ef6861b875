#pragma once

#include <string>
#include <vector>

namespace covey {

/// How a team is to be deployed.
struct SplitOptions {
  /// Whether it goes without keys.
  bool insecure = false;
  /// HOST or HOST:PORT for each member, by rank. With none, all are on loopback.
  std::vector<std::string> hosts;
  /// What the containers run.
  std::string image = "covey";
};

}  // namespace covey
