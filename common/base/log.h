#pragma once

#include <spdlog/logger.h>

namespace covey {

/// Writes to standard error. It is not spdlog's default, which belongs to the program that links
/// the library, but it follows spdlog::set_level().
spdlog::logger& logger();

}  // namespace covey
