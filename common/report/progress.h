#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/report/observer.h"

namespace covey {

/// A snapshot of a run's progress, for display.
struct Progress {
  std::string phase{covey::phase::kStart};
  std::uint64_t iteration = 0;
  /// The team's cost; nullopt until the main method has iterated.
  std::optional<double> cost;
  std::uint64_t bytes = 0;
};

/// Returns `progress` as one line of text, which decode_progress() reads in another process.
std::string encode_progress(const Progress& progress);
Progress decode_progress(const std::string& text);

/// Replaces the current line on standard error by `text`, cut to the terminal's width so that it
/// does not scroll. The cursor stays at the start of the line, so that a log message overwrites it.
void rewrite_line(std::string_view text);

/// A progress display: one line on standard error, rewritten in place and erased on destruction.
class ProgressLine {
 public:
  /// The minimum time between redraws within a phase; faster ones could not be read.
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
