#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace covey::sweep {

/// A sweep's progress bar: one line on standard error, rewritten in place and erased on
/// destruction.
class ProgressBar {
 public:
  /// `done` of the `total` runs were made by an earlier sweep. The bar is shown only if `wanted` is
  /// true and standard error is a terminal.
  ProgressBar(std::size_t done, std::size_t total, bool wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { wipe(); }

  bool visible() const { return visible_; }
  std::size_t done() const { return done_; }

  /// Redraws the bar, with the `title` of the run under way.
  void show(const std::string& title) const;
  void advance();
  void wipe() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::size_t earlier_;
  std::size_t done_;
  std::size_t total_;
  bool visible_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point advanced_ = start_;
};

}  // namespace covey::sweep
