#include "common/os/signals.h"

#include <pthread.h>
#include <sys/socket.h>

#include <atomic>
#include <cerrno>
#include <chrono>

namespace covey {
namespace {

using Clock = std::chrono::steady_clock;

// timeout(1) and its like signal a process and then its whole group. That is one request.
constexpr std::chrono::milliseconds kEcho{20};

std::atomic<int> queue_inlet{-1};
std::atomic<int> last_signal{0};
std::atomic<Clock::rep> last_caught{0};

void enqueue(int signal) {
  const int saved_errno = errno;
  const Clock::rep now = Clock::now().time_since_epoch().count();
  const bool soon = Clock::duration(now - last_caught.exchange(now)) < kEcho;
  if (last_signal.exchange(signal) != signal || !soon) {
    const auto byte = static_cast<unsigned char>(signal);
    send(queue_inlet, &byte, 1, MSG_DONTWAIT | MSG_NOSIGNAL);
  }
  errno = saved_errno;
}

void install_handler(int signal) {
  struct sigaction action{};
  action.sa_handler = enqueue;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  return signals;
}

void block_stop_signals() {
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

SignalQueue& SignalQueue::instance() {
  static SignalQueue queue;
  return queue;
}

void SignalQueue::catch_also(int signal) {
  instance();
  install_handler(signal);
}

SignalQueue::SignalQueue() {
  queue_inlet = ends_.second.number();
  for (const int signal : {SIGINT, SIGTERM}) install_handler(signal);
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

std::vector<int> SignalQueue::take() const {
  std::vector<int> signals;
  unsigned char byte = 0;
  while (recv(descriptor(), &byte, 1, MSG_DONTWAIT) == 1) signals.push_back(byte);
  return signals;
}

}  // namespace covey
