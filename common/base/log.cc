#include "common/base/log.h"

#include <spdlog/sinks/stdout_sinks.h>

#include <memory>

namespace covey {

spdlog::logger& logger() {
  static const std::shared_ptr<spdlog::logger> own = [] {
    auto made = spdlog::stderr_logger_mt("covey");
    made->set_pattern("covey: %v");
    return made;
  }();
  return *own;
}

}  // namespace covey
