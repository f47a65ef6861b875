#include "common/report/progress.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <sstream>
#include <string_view>

#include "common/report/summary.h"

namespace covey {

void rewrite_line(std::string_view text) {
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    // No character takes more columns than bytes. UTF-8 continuation bytes begin with the bits 10.
    std::size_t size = window.ws_col - 1;
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
    text = text.substr(0, size);
  }
  std::fputs(fmt::format("\r{}\033[K\r", text).c_str(), stderr);
}

std::string encode_progress(const Progress& progress) {
  return fmt::format("{} {} {} {}", progress.phase, progress.iteration, progress.bytes,
                     progress.cost ? fmt::format("{}", *progress.cost) : "");
}

Progress decode_progress(const std::string& text) {
  Progress progress;
  std::istringstream fields(text);
  fields >> progress.phase >> progress.iteration >> progress.bytes;
  if (double cost = 0; fields >> cost) progress.cost = cost;
  return progress;
}

ProgressLine::ProgressLine(bool wanted) : visible_(wanted && isatty(STDERR_FILENO) == 1) {}

ProgressLine::~ProgressLine() { wipe(); }

void ProgressLine::wipe() const {
  if (visible_) rewrite_line("");
}

void ProgressLine::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  if (!visible_ || (progress.phase == shown_phase_ && now - shown_at_ < kInterval)) return;
  shown_at_ = now;
  shown_phase_ = progress.phase;
  rewrite_line(fmt::format(
      "{:<9} iteration {:<4} cost {:<14} {:>8} sent  {:.1f} s", progress.phase, progress.iteration,
      progress.cost ? fmt::format("{:.9g}", *progress.cost) : "-", format_bytes(progress.bytes),
      std::chrono::duration<double>(now - start_).count()));
}

}  // namespace covey
