#include "runtime/sweep/attempt.h"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <exception>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <utility>

#include "common/io/atomic_file.h"
#include "common/os/child.h"
#include "common/os/descriptor.h"
#include "common/os/signals.h"

namespace covey::sweep {
namespace {

namespace fs = std::filesystem;

constexpr int kTickMilliseconds = 250;
constexpr std::size_t kChunk = 1 << 12;
constexpr std::size_t kLongestLog = 1 << 20;
constexpr std::size_t kLongestReason = 500;

ChildOptions command(const Run& run, const fs::path& folder, const Descriptor& output) {
  ChildOptions child{
      .program = "/proc/self/exe", .arguments = {"covey"}, .output = output.number()};
  child.arguments.insert(child.arguments.end(), run.arguments.begin(), run.arguments.end());
  child.arguments.push_back("--out=" + folder.string());
  child.arguments.emplace_back("--quiet");
  return child;
}

/// Returns the end of the run's log once all its processes have ended, or nullopt after a signal.
std::optional<std::string> listen(const Descriptor& output, const std::function<void()>& tick) {
  const SignalQueue& signals = SignalQueue::instance();
  std::string log;
  std::array<char, kChunk> chunk{};
  while (true) {
    tick();
    std::array<pollfd, 2> watched{{{output.number(), POLLIN}, {signals.descriptor(), POLLIN}}};
    checked(TEMP_FAILURE_RETRY(poll(watched.data(), watched.size(), kTickMilliseconds)),
            "cannot wait for a run");
    if (!signals.take().empty()) return std::nullopt;
    if (watched[0].revents == 0) continue;
    const ssize_t size = TEMP_FAILURE_RETRY(read(output.number(), chunk.data(), chunk.size()));
    if (size <= 0) return log;
    log.append(chunk.data(), size);
    if (log.size() > kLongestLog) log.erase(0, kLongestLog / 2);
  }
}

std::string as_plain_utf8(std::string text) {
  using Json = nlohmann::json;
  std::ranges::replace_if(text, [](unsigned char c) { return std::iscntrl(c) != 0; }, '?');
  return Json::parse(Json(text).dump(-1, ' ', false, Json::error_handler_t::replace));
}

/// Returns why a run failed. A command that exits with an error gives the cause in its last line.
std::string cause_of_failure(std::string_view log, const std::string& ending) {
  constexpr std::string_view kPrefix = "covey: ";
  if (log.ends_with('\n')) log.remove_suffix(1);
  if (log.empty() || !ending.starts_with("exited")) return "the run " + ending;
  log.remove_prefix(log.rfind('\n') + 1);
  if (log.starts_with(kPrefix)) log.remove_prefix(kPrefix.size());
  return as_plain_utf8(std::string(log.substr(0, kLongestReason)));
}

}  // namespace

std::optional<Measures> attempt(const Run& run, const fs::path& folder,
                                const std::function<void()>& tick) {
  const fs::path report = folder / "report.json";
  fs::create_directories(folder);
  fs::remove(report);

  auto [output, inlet] = socket_pair();
  Child child(command(run, folder, inlet));
  inlet = Descriptor();
  const std::optional<std::string> log = listen(output, tick);
  if (!log) return std::nullopt;
  const std::string ending = child.wait();
  write_atomically(folder / "log.txt", *log, Durability::kScratch);

  for (const Source& source : run.sources) {
    if (!source.has_changed()) continue;
    return Measures{.status = kFailed,
                    .reason = fmt::format("{} changed during the sweep", source.path.string())};
  }
  try {
    return measures_of(read_file(report));
  } catch (const std::exception&) {
    return Measures{.status = kFailed, .reason = cause_of_failure(*log, ending)};
  }
}

}  // namespace covey::sweep
