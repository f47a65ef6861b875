#include "runtime/launch/member_process.h"

#include <fmt/format.h>

#include <csignal>
#include <cstdlib>
#include <stdexcept>

#include "common/base/errors.h"
#include "common/report/json.h"

namespace covey {
namespace {

/// A member reads each message at once and writes each whole, so only a frozen one takes this long.
constexpr int kSecondsForANote = 60;

/// One heap that keeps 64 MB of what is freed, so that the next matrix costs fewer page faults.
/// Huge pages are no help: under a hypervisor they can cost more than they save.
constexpr const char* kHeapSettings =
    "GLIBC_TUNABLES=glibc.malloc.arena_max=1:glibc.malloc.top_pad=0x4000000";

ChildOptions command(const std::string& name, bool reports_progress, int line, int listener) {
  // The team's processes already fill the cores; the libraries' own threads would only contend.
  ChildOptions child{.program = "/proc/self/exe",
                     .arguments = {"covey", "agent", "--name", name},
                     .environment = {"OPENBLAS_NUM_THREADS=1", "OMP_THREAD_LIMIT=1"},
                     .descriptors = {line, listener}};
  if (std::getenv("GLIBC_TUNABLES") == nullptr) child.environment.emplace_back(kHeapSettings);
  if (name == kServerName) child.arguments = {"covey", "server"};
  child.arguments.push_back(fmt::format("--control-fd={}", line));
  child.arguments.push_back(fmt::format("--listen-fd={}", listener));
  if (!reports_progress) child.arguments.emplace_back("--quiet");
  return child;
}

}  // namespace

MemberProcess::MemberProcess(const std::string& name, bool reports_progress)
    : MemberProcess(name, reports_progress, net::listen_on_loopback(), socket_pair()) {}

MemberProcess::MemberProcess(const std::string& name, bool reports_progress,
                             const net::BoundSocket& listener,
                             std::pair<Descriptor, Descriptor> line)
    : name_(name),
      address_(listener.address),
      line_(std::move(line.first)),
      process_(command(name, reports_progress, line.second.number(), listener.socket.number())) {
  line_.set_timeout(kSecondsForANote);
}

void MemberProcess::tell(ControlLine::Topic topic, std::string_view text) {
  if (!finished_ && !line_.send(topic, text)) note_loss();
}

std::optional<std::string> MemberProcess::hear(const Problem& problem) {
  const std::optional<ControlLine::Note> note = line_.receive();
  if (!note) return note_loss();
  try {
    switch (note->topic) {
      case ControlLine::Topic::kProgress:
        progress_ = decode_progress(note->text);
        return std::nullopt;
      case ControlLine::Topic::kNotice:
        return note->text;
      case ControlLine::Topic::kEstimate:
        problem.parse_estimate(note->text, output_);
        return std::nullopt;
      case ControlLine::Topic::kDraftRecord:
        draft_record_ = note->text;
        return std::nullopt;
      case ControlLine::Topic::kRecord:
        output_.record = parse_record(note->text, "its record");
        finished_ = has_output_ = true;
        return std::nullopt;
      default:
        throw std::runtime_error(note->text);
    }
  } catch (const InputError& error) {
    throw std::runtime_error(fmt::format("{} failed: {}", name_, error.what()));
  }
}

std::string MemberProcess::note_loss() {
  // A process's exit status is fixed before its descriptors close, so this kill affects only a
  // frozen process.
  process_.signal(SIGKILL);
  fate_ = fmt::format("{} (process {}) {}", name_, process_.pid(), process_.wait());
  finished_ = true;
  has_output_ = !draft_record_.empty();
  if (has_output_) output_.record = parse_record(draft_record_, "its record");
  return *fate_;
}

}  // namespace covey
