#pragma once

namespace covey {

/// How a team is to be deployed.
struct SplitOptions {
  /// Whether it goes without keys.
  bool insecure = false;
};

}  // namespace covey
