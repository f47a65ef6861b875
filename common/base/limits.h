#pragma once

// The reasons that a run reports when it stops at a limit set by the user.

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace covey {

inline std::string iteration_limit_reason(int iterations) {
  return fmt::format("The limit of {} iterations was reached.", iterations);
}

inline std::string time_limit_reason(double seconds) {
  return fmt::format("The time limit of {} s was reached.", seconds);
}

inline bool is_limit_reason(std::string_view reason) {
  return reason.find("limit of") != std::string_view::npos;
}

}  // namespace covey
