#include "common/net/socket_host.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "common/net/network_thread.h"
#include "common/net/resolver.h"
#include "common/net/sockets.h"

namespace covey::net {
namespace {

/// However fast packets come, readers and senders get their turn after this many.
constexpr int kPacketsPerBatch = 32;
constexpr Seconds kLookupPoll{0.005};

NodeOptions node_options(const SocketOptions& options) {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  NodeOptions node = options.node;
  node.self.incarnation = 1 + std::chrono::floor<std::chrono::milliseconds>(since_1970).count();
  node.is_encrypted = options.credentials.are_given();
  return node;
}

Listener open_listener(zmq::context_t& context, const SocketOptions& options) {
  const Address address = options.listen.value_or(options.addresses.at(options.node.self.rank));
  try {
    return {context, address.numeric().value_or(Address{"*", address.port}), options.listen_fd,
            options.credentials};
  } catch (const zmq::error_t& error) {
    const char* cause = error.num() == ENODEV ? "no such interface" : error.what();
    throw std::runtime_error(fmt::format("cannot listen on {}: {}", address.text(), cause));
  }
}

}  // namespace

/// One mutex guards the sockets and the node. A sending thread takes it and writes to the socket
/// itself, which saves waking the network thread.
class SocketHost::Impl {
 public:
  explicit Impl(SocketOptions options)
      : options_(std::move(options)),
        timing_(options_.node.waits, options_.node.conditions, size()),
        node_(node_options(options_), Seconds::zero()),
        context_(1, ZMQ_MAX_SOCKETS_DFLT + kSocketsPerDialler * static_cast<int>(size())),
        gate_(options_.credentials.are_given()
                  ? std::make_optional<Gate>(context_, options_.credentials)
                  : std::nullopt),
        listener_(open_listener(context_, options_)),
        thread_(guarded([this] { serve_alarm(); }), options_.on_signal) {
    if (gate_) thread_.watch(gate_->descriptor(), guarded([this] { serve_gate(); }));
    thread_.watch(listener_->descriptor(), [this] {
      for (bool more = true; std::exchange(more, false);) guarded([&] { more = read_batch(); })();
    });
  }

  ~Impl() { close(); }

  void act(const std::function<void(Node&, Seconds)>& work) {
    std::unique_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    work(node_, thread_.now());
    if (is_open()) follow_up();
    wake_waiters(lock);
  }

  bool wait(const std::function<bool(const Node&)>& condition, Seconds patience) {
    std::unique_lock lock(mutex_);
    const auto is_over = [&] { return failure_ || condition(node_); };
    if (patience > Seconds::zero() && !is_over()) {
      const auto waiter = waiters_.insert(waiters_.end(), {condition});
      waiter->bell->wait_for(lock, std::min(patience, kForever), is_over);
      waiters_.erase(waiter);
    }
    if (failure_) std::rethrow_exception(failure_);
    return condition(node_);
  }

  Traffic close() {
    const std::scoped_lock lock(mutex_);
    for (auto& [rank, peer] : peers_) row(rank).sent += peer.dialler.read_events().handshake_bytes;
    thread_.unwatch_all();
    peers_.clear();
    listener_.reset();
    gate_.reset();
    return node_.ledger().traffic();
  }

 private:
  struct Peer {
    Peer(Impl& owner, Rank peer)
        : rank(peer),
          resolver(owner.options_.addresses.at(peer)),
          dialler(owner.context_, peer, owner.options_.credentials) {}

    Rank rank;
    Resolver resolver;
    Dialler dialler;
    /// When it was last dialled, or known to be linked.
    Seconds trusted_at{0};
    bool has_key_trouble = false;
  };

  /// Each has its own bell, so that a message wakes only the thread that waits for it.
  struct Waiter {
    const std::function<bool(const Node&)>& condition;
    std::shared_ptr<std::condition_variable> bell = std::make_shared<std::condition_variable>();
  };

  Rank size() const { return static_cast<Rank>(options_.addresses.size()); }
  bool is_open() const { return listener_.has_value(); }
  TrafficRow& row(Rank peer) { return node_.ledger().row(node_.ledger().phase(), peer); }

  void announce(const std::string& notice) const {
    if (options_.on_notice) options_.on_notice(notice);
  }

  /// Wraps work for the network thread. What it throws is thrown again by act() and wait().
  NetworkThread::Callback guarded(NetworkThread::Callback work) {
    return [this, work = std::move(work)] {
      std::unique_lock lock(mutex_);
      if (!is_open()) return;
      try {
        work();
        follow_up();
      } catch (...) {
        failure_ = std::current_exception();
      }
      wake_waiters(lock);
    };
  }

  /// They are woken only once the mutex is free, since the next thing they do is take it.
  void wake_waiters(std::unique_lock<std::mutex>& lock) {
    std::vector<std::shared_ptr<std::condition_variable>> bells;
    for (const Waiter& waiter : waiters_) {
      if (failure_ || waiter.condition(node_)) bells.push_back(waiter.bell);
    }
    lock.unlock();
    for (const auto& bell : bells) bell->notify_one();
  }

  void follow_up() {
    if (thread_.now() >= node_.review_time()) node_.review(thread_.now());
    thread_.wake_by(node_.review_time());
    for (const Rank rank : node_.take_stirred()) {
      Peer& stirred = peer(rank);
      keep_dialling(stirred);
      transmit(stirred);
    }
    for (const std::string& notice : node_.take_notices()) announce(notice);
  }

  Peer& peer(Rank rank) {
    if (const auto known = peers_.find(rank); known != peers_.end()) return known->second;
    Peer& added = peers_.try_emplace(rank, *this, rank).first->second;
    thread_.watch(added.dialler.descriptor(), guarded([this, &added] {
                    added.dialler.refresh();
                    transmit(added);
                  }));
    thread_.watch(added.dialler.events_descriptor(),
                  guarded([this, &added] { read_events(added); }));
    return added;
  }

  /// ZeroMQ mends a connection that closes. It does not notice a host that has moved, and TCP may
  /// take minutes to recover from an outage; so a link that stays down is dialled afresh.
  void keep_dialling(Peer& peer) {
    const Seconds now = thread_.now();
    const Greeting greeting = node_.greeting(peer.rank);
    const bool is_up_to_date = peer.dialler.address() && peer.dialler.greeting() == greeting;
    if (is_up_to_date && node_.membership().is_linked_to(peer.rank, now)) {
      peer.trusted_at = now;
      return;
    }
    const std::optional<Address>& address = peer.resolver.poll(now);
    if (!address && peer.resolver.is_busy()) thread_.wake_by(now + kLookupPoll);
    if (!address) return;
    if (is_up_to_date && address == peer.dialler.address() &&
        now - peer.trusted_at < timing_.patience)
      return;
    peer.dialler.dial(*address, greeting);
    peer.trusted_at = now;
  }

  void transmit(Peer& peer) {
    while (peer.dialler.writable()) {
      std::optional<std::string> packet = node_.poll(peer.rank, thread_.now());
      if (!packet) return thread_.wake_by(node_.deadline(peer.rank));
      peer.dialler.write(std::move(*packet));
    }
  }

  void serve_alarm() {
    for (auto& [rank, peer] : peers_) {
      if (!peer.dialler.address()) keep_dialling(peer);
      transmit(peer);
    }
  }

  void serve_gate() {
    for (int refusals = gate_->serve(); refusals > 0; --refusals) node_.ledger().reject();
  }

  void read_events(Peer& peer) {
    const Dialler::Events events = peer.dialler.read_events();
    if (events.handshake_bytes > 0) row(peer.rank).sent += events.handshake_bytes;
    // Members that are never restarted have all been listening since before this one began.
    if (events.has_broken && (peer.dialler.has_connected() || !timing_.restarts)) {
      node_.membership().note_hung_up(peer.rank, thread_.now());
    }
    if (events.has_key_trouble && !std::exchange(peer.has_key_trouble, true)) {
      announce(fmt::format("cannot shake hands with {}: their team files must list the same keys",
                           node_.name(peer.rank)));
    }
  }

  /// Returns whether more packets may be waiting.
  bool read_batch() {
    for (int count = 0; count < kPacketsPerBatch; ++count) {
      std::optional<Listener::Incoming> incoming = listener_->receive();
      if (!incoming) return false;
      accept(*incoming);
    }
    return true;
  }

  /// With keys, a member is who its key says, and any of them lets an onlooker ask.
  void accept(Listener::Incoming& incoming) {
    const std::optional<Greeting> greeting = decode_greeting(incoming.greeting.to_string_view());
    if (!greeting || (gate_ && !incoming.key_holder)) return node_.ledger().reject();
    if (greeting->from == kOnlooker && greeting->team_id == options_.node.team_id &&
        options_.describe) {
      return listener_->reply(incoming, options_.describe(node_));
    }
    if (gate_ && incoming.key_holder != greeting->from) return node_.ledger().reject();
    const bool was_unknown = !node_.membership().has_met(greeting->from);
    node_.receive(*greeting, incoming.packet.to_string_view(), thread_.now());
    if (was_unknown && node_.membership().has_met(greeting->from)) {
      row(greeting->from).received += handshake_size(*greeting, gate_.has_value());
    }
  }

  const SocketOptions options_;
  const Timing timing_;
  std::mutex mutex_;
  Node node_;
  std::list<Waiter> waiters_;
  std::exception_ptr failure_;
  zmq::context_t context_;
  std::optional<Gate> gate_;
  std::optional<Listener> listener_;
  std::map<Rank, Peer> peers_;
  /// Last, so that it stops before anything that it uses is destroyed.
  NetworkThread thread_;
};

SocketHost::SocketHost(SocketOptions options) : impl_(std::make_unique<Impl>(std::move(options))) {}

SocketHost::~SocketHost() = default;

void SocketHost::act(const std::function<void(Node&, Seconds)>& work) { impl_->act(work); }

bool SocketHost::wait(const std::function<bool(const Node&)>& condition, Seconds patience) {
  return impl_->wait(condition, patience);
}

Traffic SocketHost::close() { return impl_->close(); }

}  // namespace covey::net
