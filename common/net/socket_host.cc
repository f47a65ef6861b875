#include "common/net/socket_host.h"

#include <fmt/format.h>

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

/// The mutex is released after this many packets, so that other threads can read and send.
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
  const Address address =
      options.listen.value_or(options.addresses.at(options.node.self.member_id));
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
        timing_(options_.node.timeouts, options_.node.conditions, size()),
        node_(node_options(options_), Seconds::zero()),
        context_(1, ZMQ_MAX_SOCKETS_DFLT + kSocketsPerDialler * static_cast<int>(size())),
        authenticator_(options_.credentials.are_given()
                           ? std::make_optional<Authenticator>(context_, options_.credentials)
                           : std::nullopt),
        listener_(open_listener(context_, options_)),
        thread_(guarded([this] { serve_alarm(); }), options_.on_signal) {
    if (authenticator_)
      thread_.watch(authenticator_->descriptor(), guarded([this] { serve_authenticator(); }));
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
    for (auto& [id, peer] : peers_) row(id).sent += peer.dialler.read_events().handshake_bytes;
    thread_.unwatch_all();
    peers_.clear();
    listener_.reset();
    authenticator_.reset();
    return node_.ledger().traffic();
  }

 private:
  struct Peer {
    Peer(Impl& owner, MemberId peer)
        : member_id(peer),
          resolver(owner.options_.addresses.at(peer)),
          dialler(owner.context_, peer, owner.options_.credentials) {}

    MemberId member_id;
    Resolver resolver;
    Dialler dialler;
    /// When the peer was last dialled, or known to be linked.
    Seconds trusted_at{0};
    bool has_key_trouble = false;
  };

  /// Each waiter has its own condition variable, so that a message wakes only the thread that waits
  /// for it.
  struct Waiter {
    const std::function<bool(const Node&)>& condition;
    std::shared_ptr<std::condition_variable> wakeup = std::make_shared<std::condition_variable>();
  };

  MemberId size() const { return static_cast<MemberId>(options_.addresses.size()); }
  bool is_open() const { return listener_.has_value(); }
  TrafficRow& row(MemberId peer) { return node_.ledger().row(node_.ledger().phase(), peer); }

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
    thread_.wake_by(node_.review_time());
    for (const MemberId id : node_.take_peers_to_poll()) {
      Peer& polled = peer(id);
      keep_dialling(polled);
      transmit(polled);
    }
    for (const std::string& notice : node_.take_notices()) announce(notice);
  }

  Peer& peer(MemberId id) {
    if (const auto known = peers_.find(id); known != peers_.end()) return known->second;
    Peer& added = peers_.try_emplace(id, *this, id).first->second;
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
    const Greeting greeting = node_.greeting(peer.member_id);
    const bool is_up_to_date = peer.dialler.address() && peer.dialler.greeting() == greeting;
    if (is_up_to_date && node_.membership().is_linked_to(peer.member_id, now)) {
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
      std::optional<std::string> packet = node_.poll(peer.member_id, thread_.now());
      if (!packet) return thread_.wake_by(node_.deadline(peer.member_id));
      peer.dialler.write(std::move(*packet));
    }
  }

  void serve_alarm() {
    for (auto& [id, peer] : peers_) {
      if (!peer.dialler.address()) keep_dialling(peer);
      transmit(peer);
    }
  }

  void serve_authenticator() {
    for (int refusals = authenticator_->serve(); refusals > 0; --refusals) node_.ledger().reject();
  }

  void read_events(Peer& peer) {
    const Dialler::Events events = peer.dialler.read_events();
    if (events.handshake_bytes > 0) row(peer.member_id).sent += events.handshake_bytes;
    // Members that are never restarted have all been listening since before this one began.
    if (events.has_broken && (peer.dialler.has_connected() || !timing_.restarts)) {
      node_.membership().note_hung_up(peer.member_id, thread_.now());
    }
    if (events.has_key_trouble && !std::exchange(peer.has_key_trouble, true)) {
      announce(fmt::format("cannot shake hands with {}: their team files must list the same keys",
                           node_.name(peer.member_id)));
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

  /// With keys, a sender must hold the key of the member that it claims to be. A status client may
  /// hold any member's key.
  void accept(Listener::Incoming& incoming) {
    const std::optional<Greeting> greeting = decode_greeting(incoming.greeting.to_string_view());
    if (!greeting || (authenticator_ && !incoming.key_holder)) return node_.ledger().reject();
    if (greeting->from == kStatusClient && greeting->team_id == options_.node.team_id &&
        options_.describe) {
      return listener_->reply(incoming, options_.describe(node_));
    }
    if (authenticator_ && incoming.key_holder != greeting->from) return node_.ledger().reject();
    const bool was_unknown = !node_.membership().has_heard_from(greeting->from);
    node_.receive(*greeting, incoming.packet.to_string_view(), thread_.now());
    if (was_unknown && node_.membership().has_heard_from(greeting->from)) {
      row(greeting->from).received += handshake_size(*greeting, authenticator_.has_value());
    }
  }

  const SocketOptions options_;
  const Timing timing_;
  std::mutex mutex_;
  Node node_;
  std::list<Waiter> waiters_;
  std::exception_ptr failure_;
  zmq::context_t context_;
  std::optional<Authenticator> authenticator_;
  std::optional<Listener> listener_;
  std::map<MemberId, Peer> peers_;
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
