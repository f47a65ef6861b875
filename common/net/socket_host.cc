#include "common/net/socket_host.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <stdexcept>
#include <utility>

#include "common/net/network_thread.h"
#include "common/net/peer_channel.h"
#include "common/os/descriptor.h"

namespace covey::net {
namespace {

/// The mutex is released after this many datagrams, so that other threads can read and send.
constexpr int kDatagramsPerBatch = 64;

NodeOptions node_options(const SocketOptions& options) {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  NodeOptions node = options.node;
  node.self.incarnation = 1 + std::chrono::floor<std::chrono::milliseconds>(since_1970).count();
  return node;
}

}  // namespace

/// One mutex guards the sockets and the node. A sending thread takes it and writes to the socket
/// itself, which saves waking the network thread.
class SocketHost::Impl {
 public:
  explicit Impl(SocketOptions options)
      : options_(std::move(options)),
        node_(node_options(options_), Seconds::zero()),
        thread_(guarded([this] { serve_alarm(); }), options_.on_signal) {
    const std::scoped_lock lock(mutex_);
    const Address address =
        options_.listen.value_or(options_.addresses.at(options_.node.self.member_id));
    try {
      const Address numeric = address.numeric().value_or(Address{"*", address.port});
      open_tcp(numeric);
      open_udp(numeric);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(
          fmt::format("cannot listen on {}: {}", address.text(), error.what()));
    }
    is_open_ = true;
  }

  ~Impl() { close(); }

  void act(const std::function<void(Node&, Seconds)>& work) {
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    work(node_, thread_.now());
    if (is_open_) follow_up();
    wake_waiters(lock);
  }

  bool wait(const std::function<bool(const Node&)>& condition, Seconds timeout) {
    std::unique_lock lock(mutex_);
    const auto is_over = [&] { return failure_ || condition(node_); };
    if (timeout > Seconds::zero() && !is_over()) {
      const auto waiter = waiters_.insert(waiters_.end(), {condition});
      waiter->wakeup->wait_for(lock, std::min(timeout, kForever), is_over);
      waiters_.erase(waiter);
    }
    if (failure_) std::rethrow_exception(failure_);
    return condition(node_);
  }

  Traffic close() {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(is_open_, false)) {
      if (tcp_) tcp_->settle(thread_.now());
      for (auto& [id, channel] : channels_) channel.say_goodbye(thread_.now());
    }
    thread_.unwatch_all();
    channels_.clear();
    udp_.reset();
    tcp_.reset();
    return node_.ledger().traffic();
  }

 private:
  /// Each waiter has its own condition variable, so that a message wakes only the thread that waits
  /// for it.
  struct Waiter {
    const std::function<bool(const Node&)>& condition;
    std::shared_ptr<std::condition_variable> wakeup = std::make_shared<std::condition_variable>();
  };

  void open_tcp(const Address& address) {
    if (options_.transport == TransportChoice::kUdp) {
      const Descriptor unused(options_.listen_fd);
      return;
    }
    TcpTransport::Hooks hooks{.watch = std::bind_front(&Impl::watch, this)};
    if (options_.describe) hooks.describe = [this] { return *describe(SIZE_MAX); };
    tcp_.emplace(node_, address, options_.listen_fd, options_.credentials, std::move(hooks));
  }

  void open_udp(const Address& address) {
    if (options_.transport == TransportChoice::kTcp) {
      const Descriptor unused(options_.datagram_fd);
      return;
    }
    try {
      udp_.emplace(address, options_.datagram_fd, [this](int descriptor) {
        watch(descriptor, [this](Seconds /*now*/) { return read_datagrams(); });
      });
    } catch (const std::system_error& error) {
      if (!tcp_) throw std::runtime_error(error.code().message() + " (UDP)");
      return node_.notify(fmt::format("cannot listen on UDP port {} ({}), and uses TCP alone",
                                      address.port, error.code().message()));
    }
    DatagramTransport::Describe describe_within;
    if (options_.describe) describe_within = std::bind_front(&Impl::describe, this);
    datagrams_.emplace(node_, options_.credentials, std::move(describe_within));
  }

  void watch(int descriptor, std::function<bool(Seconds)> on_readable) {
    thread_.watch(descriptor, [this, on_readable = std::move(on_readable)] {
      bool has_more = false;
      guarded([&] { has_more = on_readable(thread_.now()); })();
      return has_more;
    });
  }

  /// Wraps work for the network thread. What it throws is thrown again by act() and wait().
  NetworkThread::Callback guarded(NetworkThread::Callback work) {
    return [this, work = std::move(work)] {
      std::unique_lock lock(mutex_);
      if (!is_open_) return;
      try {
        work();
        follow_up();
      } catch (...) {
        failure_ = std::current_exception();
      }
      wake_waiters(lock);
    };
  }

  /// Wakes the waiters whose condition holds. Unlocks the mutex first, since they will need it.
  void wake_waiters(std::unique_lock<std::mutex>& lock) {
    std::vector<std::shared_ptr<std::condition_variable>> wakeups;
    for (const Waiter& waiter : waiters_) {
      if (failure_ || waiter.condition(node_)) wakeups.push_back(waiter.wakeup);
    }
    lock.unlock();
    for (const auto& wakeup : wakeups) wakeup->notify_one();
  }

  void follow_up() {
    if (thread_.now() >= node_.review_time()) node_.review(thread_.now());
    // Serving one peer can bring packets for another.
    for (std::set<MemberId> ids; !(ids = take_peers_to_poll()).empty();) {
      for (const MemberId id : ids) serve(id);
    }
    thread_.wake_by(node_.review_time());
    for (const std::string& notice : node_.take_notices()) {
      if (options_.on_notice) options_.on_notice(notice);
    }
  }

  std::set<MemberId> take_peers_to_poll() {
    std::set<MemberId> ids = node_.take_peers_to_poll();
    if (tcp_) ids.merge(tcp_->take_peers_to_poll());
    if (datagrams_) ids.merge(datagrams_->take_peers_to_poll());
    return ids;
  }

  void serve(MemberId id) {
    const Transports transports{tcp_ ? &*tcp_ : nullptr, datagrams_ ? &*datagrams_ : nullptr,
                                udp_ ? &*udp_ : nullptr};
    PeerChannel& channel =
        channels_.try_emplace(id, node_, id, options_.addresses.at(id), transports).first->second;
    channel.serve(thread_.now());
    thread_.wake_by(channel.deadline());
    if (tcp_ && tcp_->is_listener_unread()) thread_.wake_by(Seconds::zero());
  }

  void serve_alarm() {
    if (tcp_ && tcp_->is_listener_unread()) tcp_->read_listener(thread_.now());
    if (tcp_ && tcp_->is_listener_unread()) thread_.wake_by(Seconds::zero());
    const Seconds now = thread_.now();
    for (auto& [id, channel] : channels_) {
      if (channel.deadline() <= now) serve(id);
      thread_.wake_by(channel.deadline());
    }
  }

  /// Returns whether more datagrams may be waiting.
  bool read_datagrams() {
    for (int count = 0; count < kDatagramsPerBatch; ++count) {
      const std::optional<UdpSockets::Incoming> incoming = udp_->receive();
      if (!incoming) return false;
      const auto& [bytes, from, error] = *incoming;
      if (error) {
        datagrams_->note_undeliverable(bytes, *error, thread_.now());
      } else if (const auto answer = datagrams_->receive(bytes, from, thread_.now())) {
        udp_->send(*answer, from);
      }
      // On a lossy link, one acknowledgement for a whole batch would be lost too often.
      for (const MemberId id : datagrams_->take_peers_to_poll()) serve(id);
    }
    return true;
  }

  /// Returns this member's status, with as many of its links as fit, or nullopt if even none do.
  std::optional<std::string> describe(std::size_t max_bytes) {
    std::vector<LinkStatus> links;
    for (const auto& [id, channel] : channels_) {
      if (const std::optional<LinkStatus> link = channel.status(thread_.now()))
        links.push_back(*link);
    }
    for (std::size_t count = links.size();; count = count * 3 / 4) {
      std::string status = options_.describe(node_, std::span(links).first(count));
      if (status.size() <= max_bytes) return status;
      if (count == 0) return std::nullopt;
    }
  }

  const SocketOptions options_;
  std::mutex mutex_;
  Node node_;
  std::list<Waiter> waiters_;
  std::exception_ptr failure_;
  bool is_open_ = false;
  std::optional<TcpTransport> tcp_;
  std::optional<UdpSockets> udp_;
  std::optional<DatagramTransport> datagrams_;
  std::map<MemberId, PeerChannel> channels_;
  /// Declared last, so that it stops before anything that it uses is destroyed.
  NetworkThread thread_;
};

SocketHost::SocketHost(SocketOptions options) : impl_(std::make_unique<Impl>(std::move(options))) {}

SocketHost::~SocketHost() = default;

void SocketHost::act(const std::function<void(Node&, Seconds)>& work) { impl_->act(work); }

bool SocketHost::wait(const std::function<bool(const Node&)>& condition, Seconds timeout) {
  return impl_->wait(condition, timeout);
}

Traffic SocketHost::close() { return impl_->close(); }

}  // namespace covey::net
