#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "common/base/errors.h"
#include "common/io/graph_lines.h"
#include "common/os/descriptor.h"
#include "runtime/member/live/feeds.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using OnWarning = std::function<void(const std::string&)>;

constexpr std::chrono::milliseconds kFilePollInterval{20};
constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::size_t kTailBytes = 1 << 10;
constexpr std::size_t kLongestLine = 1 << 16;
constexpr std::string_view kBlanks = " \t\r";
/// After this many bad lines, only one in every this many is reported.
constexpr std::size_t kMaxBadLineWarnings = 100;

/// Reads the bytes of a growing file, or of a pipe.
class Source {
 public:
  explicit Source(fs::path path) : path_(std::move(path)) {}

  std::string name() const { return is_standard_input() ? "standard input" : path_.string(); }

  /// Returns the bytes that have come since the last call, or "" after a short wait if none have.
  /// Returns nullopt when a pipe has closed.
  std::optional<std::string> read() {
    if (file_.number() < 0 && !open()) return pause();
    pollfd readable{.fd = file_.number(), .events = POLLIN};
    if (poll(&readable, 1, kFilePollInterval.count()) <= 0) return "";
    if (is_rewritten()) return pause();
    std::string bytes(kChunkBytes, '\0');
    const ssize_t count = ::read(file_.number(), bytes.data(), bytes.size());
    if (count < 0 && errno != EAGAIN && errno != EINTR) fail();
    if (count == 0 && !is_file()) return std::nullopt;
    if (count <= 0) return pause();
    bytes.resize(count);
    offset_ += count;
    tail_ += bytes;
    tail_.erase(0, tail_.size() - std::min(tail_.size(), kTailBytes));
    return bytes;
  }

  /// Reopens the file at its start if it has been truncated, rewritten or replaced. Returns whether
  /// it did.
  bool reopen_if_rewritten() {
    struct stat now{};
    const bool is_replaced =
        is_file() && stat(path_.c_str(), &now) == 0 && now.st_ino != identity_.st_ino;
    return (is_replaced || is_rewritten()) && open();
  }

 private:
  bool is_standard_input() const { return path_ == "-"; }
  bool is_file() const { return !is_standard_input() && S_ISREG(identity_.st_mode); }

  /// Returns whether the bytes read last are no longer at their place in the file.
  bool is_rewritten() const {
    if (!is_file()) return false;
    std::string now(tail_.size(), '\0');
    const ssize_t count = pread(file_.number(), now.data(), now.size(), offset_ - std::ssize(now));
    return count >= 0 && now.substr(0, count) != tail_;
  }

  bool open() {
    Descriptor file(is_standard_input() ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : ::open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (file.number() < 0 && errno == ENOENT) return false;
    if (file.number() < 0 || fstat(file.number(), &identity_) != 0) fail();
    file_ = std::move(file);
    offset_ = 0;
    tail_.clear();
    return true;
  }

  static std::string pause() {
    std::this_thread::sleep_for(kFilePollInterval);
    return "";
  }

  [[noreturn]] void fail() const {
    throw InputError(fmt::format("{}: {}", name(), std::generic_category().message(errno)));
  }

  fs::path path_;
  Descriptor file_;
  struct stat identity_{};
  off_t offset_ = 0;
  std::string tail_;
};

/// Splits bytes into lines, and adds each line's entry to the measurement store.
class LineParser {
 public:
  LineParser(std::string name, const ReadOptions& options, MeasurementStore& store,
             const OnWarning& on_warning)
      : name_(std::move(name)), lines_(options), store_(store), on_warning_(on_warning) {}

  /// Parses the lines that `bytes` completes. Returns false at the line that ends the input.
  bool take(std::string_view bytes) {
    while (true) {
      const std::size_t end = bytes.find('\n');
      if (line_.size() <= kLongestLine) line_ += bytes.substr(0, end);
      if (end == std::string_view::npos) return true;
      bytes.remove_prefix(end + 1);
      ++number_;
      if (line_.substr(0, line_.find_last_not_of(kBlanks) + 1) == kEndLine) return false;
      enter(std::exchange(line_, {}));
    }
  }

  /// Discards a line with no newline: it may have been cut anywhere, even inside its last number.
  void drop_half_line() {
    if (std::exchange(line_, {}).find_first_not_of(kBlanks) == std::string::npos) return;
    ++number_;
    report_bad_line("it has no end of line");
  }

  void reset_line_number() { number_ = 0; }

 private:
  void enter(std::string line) {
    try {
      if (line.size() > kLongestLine) throw InputError("it is longer than any measurement");
      if (const std::optional<PoseGraph> entry = lines_.parse(std::move(line))) store_.add(*entry);
    } catch (const InputError& error) {
      report_bad_line(error.what());
    }
  }

  void report_bad_line(std::string_view cause) {
    ++bad_lines_;
    if (bad_lines_ > kMaxBadLineWarnings && bad_lines_ % kMaxBadLineWarnings != 0) return;
    on_warning_(fmt::format("{}:{}: {}; the line is left out{}", name_, number_, cause,
                            bad_lines_ > 1 ? fmt::format(" ({} so far)", bad_lines_) : ""));
  }

  std::string name_;
  GraphLines lines_;
  MeasurementStore& store_;
  const OnWarning& on_warning_;
  std::string line_;
  std::size_t number_ = 0;
  std::size_t bad_lines_ = 0;
};

}  // namespace

void follow_lines(const fs::path& path, const ReadOptions& options, MeasurementStore& store,
                  const OnWarning& on_warning, const std::stop_token& stop) {
  Source source(path);
  if (path != "-" && !fs::exists(path)) on_warning(fmt::format("waits for {}", source.name()));
  LineParser parser(source.name(), options, store, on_warning);
  while (!stop.stop_requested()) {
    const std::optional<std::string> bytes = source.read();
    if (!bytes) parser.drop_half_line();
    if (!bytes || !parser.take(*bytes)) return store.close();
    if (bytes->empty() && source.reopen_if_rewritten()) {
      parser.drop_half_line();
      parser.reset_line_number();
      store.expect_repeats();
      on_warning(fmt::format("{} has begun anew, and is read from its start", source.name()));
    }
  }
}

}  // namespace covey
