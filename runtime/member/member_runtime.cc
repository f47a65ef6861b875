#include "runtime/member/member_runtime.h"

#include <unistd.h>

#include <fstream>
#include <string>
#include <utility>

#include "common/os/signals.h"
#include "runtime/member/departure.h"
#include "runtime/member/epoch_loop.h"
#include "runtime/member/live/feeds.h"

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
                             const Checkpoint& checkpoint, const MemberCallbacks& callbacks,
                             Signals signals, StopSource& stop) {
  sockets.on_notice = callbacks.on_notice;
  sockets.node = node_options(job, checkpoint);
  sockets.addresses = job.plan.addresses();
  sockets.transport = job.plan.settings.transport;
  if (signals == Signals::kLeaveTeam) Departure::catch_signals();
  if (signals != Signals::kStopTeam) return sockets;
  block_stop_signals();
  sockets.on_signal = [&stop](int signal) {
    stop.request(signal == SIGINT ? "It was interrupted (SIGINT)."
                                  : "It was asked to end (SIGTERM).");
  };
  return sockets;
}

}  // namespace

MemberRecord with_process_facts(MemberRecord record) {
  record.pid = getpid();
  record.peak_memory_bytes = peak_memory_bytes();
  return record;
}

MemberRuntime::MemberRuntime(const Assignment& job, Checkpoint checkpoint,
                             net::SocketOptions sockets, MemberCallbacks callbacks, Signals signals)
    : job_(job),
      checkpoint_(std::move(checkpoint)),
      callbacks_(std::move(callbacks)),
      signals_(signals),
      host_(completed(std::move(sockets), job, checkpoint_, callbacks_, signals, stop_)) {}

void MemberRuntime::feed(std::function<void(const std::stop_token&)> source) {
  feeder_ = std::jthread([this, source = std::move(source)](const std::stop_token& token) {
    try {
      source(token);
    } catch (const std::exception&) {
      feed_failure_ = std::current_exception();
      stop_.request("Its input failed.");
    }
  });
}

MeasurementStore* MemberRuntime::replay_if_asked() {
  const std::optional<net::Seconds> length = job_.plan.settings.replay;
  if (!length) return nullptr;
  MeasurementStore& store = replayed_.emplace(job_.member_id, job_.plan.ownership);
  if (job_.is_agent()) {
    feed([&, length](const std::stop_token& token) { replay(job_.share, *length, store, token); });
  } else {
    store.close();
  }
  return &store;
}

std::optional<MemberResult> MemberRuntime::run_solver(MeasurementStore* store) {
  std::optional<Departure> departure;
  if (signals_ == Signals::kLeaveTeam) departure.emplace(host_, stop_, callbacks_);
  const MemberCallbacks& callbacks = departure ? departure->callbacks() : callbacks_;
  return run_epochs(job_, std::move(checkpoint_), host_, stop_, callbacks, store);
}

std::optional<MemberRecord> MemberRuntime::run(MeasurementStore* store) {
  if (store == nullptr) store = replay_if_asked();
  // However the run ends, the sockets must close: the team waits for as long as heartbeats come.
  std::optional<MemberResult> result;
  try {
    result = run_solver(store);
  } catch (const std::exception&) {
    host_.close();
    throw;
  }
  net::Traffic traffic = host_.close();
  feeder_ = {};
  if (feed_failure_) std::rethrow_exception(feed_failure_);
  if (!result) return std::nullopt;
  MemberRecord record = with_process_facts(result->output.record);
  record.traffic = std::move(traffic);
  return record;
}

}  // namespace covey
