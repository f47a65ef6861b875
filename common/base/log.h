#pragma once

// Messages for the user, on standard error. They go through a spdlog logger named "covey", and not
// through spdlog's default one, which belongs to the program that links the library. The logger
// follows spdlog::set_level(). Only log.cc includes spdlog, whose headers are slow to compile.

#include <fmt/format.h>

#include <cstdint>
#include <string_view>
#include <utility>

namespace covey {

enum class LogLevel : std::uint8_t { kInfo, kWarning };

void write_log(LogLevel level, std::string_view message);

/// From now on, drops the messages below this level.
void set_log_level(LogLevel level);

template <class... Arguments>
void log_info(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  write_log(LogLevel::kInfo, fmt::format(format, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void log_warning(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  write_log(LogLevel::kWarning, fmt::format(format, std::forward<Arguments>(arguments)...));
}

}  // namespace covey
