#include "runtime/sweep/progress_bar.h"

#include <fmt/format.h>
#include <unistd.h>

#include "common/report/progress.h"

namespace covey::sweep {
namespace {

constexpr std::size_t kBarWidth = 16;

std::string clock_time(std::chrono::nanoseconds time) {
  constexpr int kMinute = 60;
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(time).count();
  return fmt::format("{}:{:02}", seconds / kMinute, seconds % kMinute);
}

}  // namespace

ProgressBar::ProgressBar(std::size_t done, std::size_t total, bool wanted)
    : earlier_(done), done_(done), total_(total), visible_(wanted && isatty(STDERR_FILENO) == 1) {}

void ProgressBar::show(const std::string& title) const {
  if (!visible_) return;
  std::string times = clock_time(Clock::now() - start_);
  if (done_ > earlier_) {
    const Clock::duration each = (advanced_ - start_) / (done_ - earlier_);
    times += fmt::format(", about {} left", clock_time(each * (total_ - done_)));
  }
  rewrite_line(fmt::format("[{:<{}}] {}/{}  {}  {}", std::string(kBarWidth * done_ / total_, '#'),
                           kBarWidth, done_, total_, times, title));
}

void ProgressBar::advance() {
  ++done_;
  advanced_ = Clock::now();
}

void ProgressBar::wipe() const {
  if (visible_) rewrite_line("");
}

}  // namespace covey::sweep
