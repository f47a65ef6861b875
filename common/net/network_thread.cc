#include "common/net/network_thread.h"

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <csignal>
#include <list>
#include <mutex>
#include <optional>
#include <thread>

namespace covey::net {
namespace {

namespace asio = boost::asio;
using Clock = std::chrono::steady_clock;
using WatchedDescriptor = asio::posix::stream_descriptor;
using ErrorCode = boost::system::error_code;

void unblock_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

}  // namespace

class NetworkThread::Impl {
 public:
  Impl(Callback on_alarm, std::function<void(int)> on_signal)
      : on_alarm_(std::move(on_alarm)), on_signal_(std::move(on_signal)) {
    if (on_signal_) {
      signals_.emplace(io_, SIGINT, SIGTERM);
      await_signal();
    }
    thread_ = std::thread([this] {
      if (on_signal_) unblock_stop_signals();
      const auto keep_running = asio::make_work_guard(io_);
      io_.run();
    });
  }

  ~Impl() {
    io_.stop();
    thread_.join();
    unwatch_all();
  }

  Seconds now() const { return Clock::now() - start_; }

  void watch(int descriptor, std::function<bool()> on_readable) {
    const std::scoped_lock lock(mutex_);
    Watch& added =
        watches_.emplace_back(Watch{WatchedDescriptor(io_, descriptor), std::move(on_readable)});
    asio::post(io_, [this, &added] { serve(added); });
  }

  void unwatch_all() {
    const std::scoped_lock lock(mutex_);
    for (Watch& each : watches_) each.descriptor.release();
  }

  void wake_by(Seconds time) {
    const std::scoped_lock lock(mutex_);
    if (time >= alarm_time_) return;
    alarm_time_ = time;
    alarm_.expires_at(start_ + std::chrono::ceil<Clock::duration>(time));
    alarm_.async_wait([this](const ErrorCode& cancelled) {
      if (!cancelled) ring();
    });
  }

 private:
  struct Watch {
    WatchedDescriptor descriptor;
    std::function<bool()> on_readable;
  };

  void serve(Watch& ready) {
    if (ready.on_readable()) return asio::post(io_, [this, &ready] { serve(ready); });
    const std::scoped_lock lock(mutex_);
    if (!ready.descriptor.is_open()) return;
    ready.descriptor.async_wait(WatchedDescriptor::wait_read,
                                [this, &ready](const ErrorCode& cancelled) {
                                  if (!cancelled) serve(ready);
                                });
  }

  void ring() {
    std::unique_lock lock(mutex_);
    alarm_time_ = kForever;
    lock.unlock();
    on_alarm_();
  }

  void await_signal() {
    signals_->async_wait([this](const ErrorCode& cancelled, int signal) {
      if (cancelled) return;
      on_signal_(signal);
      await_signal();
    });
  }

  Clock::time_point start_ = Clock::now();
  Callback on_alarm_;
  std::function<void(int)> on_signal_;
  asio::io_context io_{1};
  std::optional<asio::signal_set> signals_;
  /// Guards the watches and the alarm. Never held during a callback.
  std::mutex mutex_;
  std::list<Watch> watches_;
  asio::steady_timer alarm_{io_};
  Seconds alarm_time_ = kForever;
  std::thread thread_;
};

NetworkThread::NetworkThread(Callback on_alarm, std::function<void(int)> on_signal)
    : impl_(std::make_unique<Impl>(std::move(on_alarm), std::move(on_signal))) {}

NetworkThread::~NetworkThread() = default;

Seconds NetworkThread::now() const { return impl_->now(); }

void NetworkThread::watch(int descriptor, std::function<bool()> on_readable) {
  impl_->watch(descriptor, std::move(on_readable));
}

void NetworkThread::unwatch_all() { impl_->unwatch_all(); }

void NetworkThread::wake_by(Seconds time) { impl_->wake_by(time); }

}  // namespace covey::net
