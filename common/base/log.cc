#include "common/base/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <memory>

namespace covey {
namespace {

spdlog::logger& logger() {
  static const std::shared_ptr<spdlog::logger> own = [] {
    auto made = spdlog::stderr_logger_mt("covey");
    made->set_pattern("covey: %v");
    return made;
  }();
  return *own;
}

spdlog::level::level_enum spdlog_level(LogLevel level) {
  return level == LogLevel::kWarning ? spdlog::level::warn : spdlog::level::info;
}

}  // namespace

void write_log(LogLevel level, std::string_view message) {
  logger().log(spdlog_level(level), spdlog::string_view_t(message.data(), message.size()));
}

void set_log_level(LogLevel level) { logger().set_level(spdlog_level(level)); }

}  // namespace covey
