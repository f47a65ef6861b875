#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/report/observer.h"

namespace covey {

/// Where a run has got to.
struct Progress {
  std::string phase{covey::phase::kStart};
  std::uint64_t iteration = 0;
  /// Known once the main method has iterated.
  std::optional<double> cost;
  std::uint64_t bytes = 0;
};

/// For passing from one process to another.
std::string encode_progress(const Progress& progress);
Progress decode_progress(const std::string& text);

/// On standard error. The cursor rests at the start of the line, so that a log message overwrites
/// it. A line that wrapped would scroll, so it is cut to the terminal's width.
void rewrite_line(std::string_view text);

/// One line on standard error, rewritten in place and wiped on destruction.
class ProgressLine {
 public:
  /// Updates that come faster than this cannot be read.
  static constexpr std::chrono::milliseconds kInterval{100};

  /// Shows nothing unless it is `wanted` and standard error is a terminal.
  explicit ProgressLine(bool wanted);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  bool visible() const { return visible_; }
  void show(const Progress& progress);
  void wipe() const;

 private:
  using Clock = std::chrono::steady_clock;

  bool visible_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_at_;
  std::string shown_phase_;
};

}  // namespace covey
