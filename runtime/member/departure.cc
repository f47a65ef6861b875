#include "runtime/member/departure.h"

#include <poll.h>
#include <pthread.h>

#include <array>
#include <chrono>
#include <csignal>
#include <exception>

#include "common/base/log.h"
#include "common/os/signals.h"

namespace covey {
namespace {

constexpr std::chrono::seconds kTimeToLeave{1};
constexpr int kLeavePollMilliseconds = 10;

/// Blocks or unblocks, in the calling thread, the signals that a Departure acts on.
void mask_departure_signals(int how) {
  sigset_t signals = stop_signals();
  sigaddset(&signals, SIGUSR1);
  pthread_sigmask(how, &signals, nullptr);
}

}  // namespace

void Departure::catch_signals() {
  SignalQueue::catch_also(SIGUSR1);
  mask_departure_signals(SIG_BLOCK);
}

Departure::Departure(net::SocketHost& host, StopSource& stop, const MemberCallbacks& callbacks)
    : host_(host), stop_(stop), guarded_(callbacks) {
  guarded_.on_result = [this, write = callbacks.on_result](MemberResult& result) {
    const std::scoped_lock lock(disk_);
    write(result);
  };
  guarded_.is_checkpoint_due = [this, is_due = callbacks.is_checkpoint_due] {
    return wants_checkpoint_ || is_due();
  };
  guarded_.save_checkpoint = [this,
                              save = callbacks.save_checkpoint](const Checkpoint& checkpoint) {
    const std::scoped_lock lock(disk_);
    save(checkpoint);
    // A member that has written its result uses the rest of its time for the completion barrier.
    if (!checkpoint.finished) wants_checkpoint_ = false;
  };
  thread_ = std::jthread([this] { watch(); });
}

Departure::~Departure() { run_ended_.second = Descriptor(); }

Departure::Event Departure::await_event(int milliseconds) {
  const SignalQueue& signals = SignalQueue::instance();
  std::array<pollfd, 2> watched{
      {{run_ended_.first.number(), POLLIN}, {signals.descriptor(), POLLIN}}};
  if (poll(watched.data(), watched.size(), milliseconds) <= 0) return Event::kNone;
  if (watched[0].revents != 0) return Event::kRunEnded;
  Event event = Event::kNone;
  for (const int signal : signals.take()) {
    if (signal == SIGUSR1) {
      stop_.request("It was asked to stop the team (SIGUSR1).");
    } else {
      event = Event::kLeaveSignal;
    }
  }
  return event;
}

void Departure::watch() {
  mask_departure_signals(SIG_UNBLOCK);
  Event event = Event::kNone;
  while (event == Event::kNone) event = await_event(-1);
  if (event == Event::kRunEnded) return;
  try {
    if (!prepare_to_leave()) return;
  } catch (const std::exception& error) {
    log_warning("the team may not know that this member is leaving: {}", error.what());
  }
  const std::scoped_lock lock(disk_);
  guarded_.on_notice("has left the team, which waits for it; start it again to rejoin");
  host_.close();
  guarded_.on_left();
}

bool Departure::prepare_to_leave() {
  const auto deadline = std::chrono::steady_clock::now() + kTimeToLeave;
  wants_checkpoint_ = true;
  host_.act([](net::Node& node, net::Seconds now) { node.membership().announce_leaving(now); });
  bool is_sealed = false;
  for (bool is_ready = false; !is_ready;) {
    const Event event = await_event(kLeavePollMilliseconds);
    if (event == Event::kRunEnded) return false;
    host_.act([&](const net::Node& node, net::Seconds now) {
      is_sealed = node.membership().sealed().has_value();
      is_ready = !wants_checkpoint_ && node.membership().are_contacts_up_to_date(now);
    });
    if (event == Event::kLeaveSignal || std::chrono::steady_clock::now() >= deadline) break;
  }
  if (!is_sealed) return true;
  // The result is final, so a stop cannot harm it. Two requests end the wait for the others.
  for (int request = 0; request < 2; ++request) stop_.request("It was asked to leave.");
  return false;
}

}  // namespace covey
