#include "deploy/presence.h"

#include <unistd.h>

#include <fstream>
#include <string>
#include <utility>

#include "deploy/live/feeds.h"
#include "deploy/signals.h"

namespace covey {
namespace {

std::uint64_t peak_memory_bytes() {
  constexpr std::uint64_t kKibibyte = 1024;
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  std::uint64_t kibibytes = 0;
  status >> kibibytes;
  return kibibytes * kKibibyte;
}

net::SocketOptions completed(net::SocketOptions sockets, const Assignment& job,
                             const Checkpoint& checkpoint, Signals signals, StopSource& stop) {
  sockets.node = node_options(job, checkpoint);
  sockets.addresses = job.plan.addresses();
  if (signals == Signals::kLeftAlone) return sockets;
  block_stop_signals();
  sockets.on_signal = [&stop](int signal) {
    stop.request(signal == SIGINT ? "It was interrupted (SIGINT)."
                                  : "It was asked to end (SIGTERM).");
  };
  return sockets;
}

}  // namespace

MemberRecord signed_by_process(MemberRecord record) {
  record.pid = getpid();
  record.peak_memory_bytes = peak_memory_bytes();
  return record;
}

Presence::Presence(const Assignment& job, Checkpoint checkpoint, net::SocketOptions sockets,
                   Signals signals)
    : job_(job),
      checkpoint_(std::move(checkpoint)),
      host_(completed(std::move(sockets), job, checkpoint_, signals, stop_)) {}

void Presence::feed(std::function<void(const std::stop_token&)> source) {
  feeder_ = std::jthread([this, source = std::move(source)](const std::stop_token& token) {
    try {
      source(token);
    } catch (const std::exception&) {
      feed_failure_ = std::current_exception();
      stop_.request("Its input failed.");
    }
  });
}

Logbook* Presence::replay_if_asked() {
  const std::optional<net::Seconds> length = job_.plan.settings.replay;
  if (!length) return nullptr;
  Logbook& logbook = replayed_.emplace(job_.rank, job_.plan.ownership);
  if (job_.is_agent()) {
    feed(
        [&, length](const std::stop_token& token) { replay(job_.share, *length, logbook, token); });
  } else {
    logbook.close();
  }
  return &logbook;
}

std::optional<MemberRecord> Presence::work(const Outlets& outlets, Logbook* logbook) {
  // However it ends, it must fall silent: the team waits for a member as long as its heart beats.
  std::optional<Finding> finding;
  try {
    finding = work_in_team(job_, std::move(checkpoint_), host_, stop_, outlets, logbook);
  } catch (const std::exception&) {
    host_.close();
    throw;
  }
  net::Traffic traffic = host_.close();
  feeder_ = {};
  if (feed_failure_) std::rethrow_exception(feed_failure_);
  if (!finding) return std::nullopt;
  MemberRecord record = signed_by_process(finding->output.record);
  record.traffic = std::move(traffic);
  return record;
}

}  // namespace covey
