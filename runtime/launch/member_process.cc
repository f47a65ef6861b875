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
constexpr int kControlTimeoutSeconds = 60;

/// One heap that keeps 64 MB of what is freed, so that the next matrix costs fewer page faults.
/// Huge pages are no help: under a hypervisor they can cost more than they save.
constexpr const char* kHeapSettings =
    "GLIBC_TUNABLES=glibc.malloc.arena_max=1:glibc.malloc.top_pad=0x4000000";

ChildOptions command(const std::string& name, bool reports_progress, int line,
                     const net::BoundSocket& bound) {
  const int listener = bound.socket.number();
  const int datagram_socket = bound.datagram_socket.number();
  // The team's processes already fill the cores; the libraries' own threads would only contend.
  ChildOptions child{.program = "/proc/self/exe",
                     .arguments = {"covey", "agent", "--name", name},
                     .environment = {"OPENBLAS_NUM_THREADS=1", "OMP_THREAD_LIMIT=1"},
                     .descriptors = {line, listener, datagram_socket}};
  if (std::getenv("GLIBC_TUNABLES") == nullptr) child.environment.emplace_back(kHeapSettings);
  if (name == kServerName) child.arguments = {"covey", "server"};
  child.arguments.push_back(fmt::format("--control-fd={}", line));
  child.arguments.push_back(fmt::format("--listen-fd={}", listener));
  child.arguments.push_back(fmt::format("--datagram-fd={}", datagram_socket));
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
      process_(command(name, reports_progress, line.second.number(), listener)) {
  line_.set_timeout(kControlTimeoutSeconds);
}

void MemberProcess::send(ControlLine::Topic topic, std::string_view text) {
  if (!finished_ && !line_.send(topic, text)) handle_death();
}

std::optional<std::string> MemberProcess::receive(const Problem& problem) {
  const std::optional<ControlLine::Message> message = line_.receive();
  if (!message) return handle_death();
  try {
    switch (message->topic) {
      case ControlLine::Topic::kProgress:
        progress_ = decode_progress(message->text);
        return std::nullopt;
      case ControlLine::Topic::kNotice:
        return message->text;
      case ControlLine::Topic::kEstimate:
        problem.parse_estimate(message->text, output_);
        return std::nullopt;
      case ControlLine::Topic::kDraftRecord:
        draft_record_ = message->text;
        return std::nullopt;
      case ControlLine::Topic::kRecord:
        output_.record = parse_record(message->text, "its record");
        finished_ = has_output_ = true;
        return std::nullopt;
      default:
        throw std::runtime_error(message->text);
    }
  } catch (const InputError& error) {
    throw std::runtime_error(fmt::format("{} failed: {}", name_, error.what()));
  }
}

std::string MemberProcess::handle_death() {
  // A process's exit status is fixed before its descriptors close, so this kill affects only a
  // frozen process.
  process_.signal(SIGKILL);
  cause_of_death_ = fmt::format("{} (process {}) {}", name_, process_.pid(), process_.wait());
  finished_ = true;
  has_output_ = !draft_record_.empty();
  if (has_output_) output_.record = parse_record(draft_record_, "its record");
  return *cause_of_death_;
}

}  // namespace covey
