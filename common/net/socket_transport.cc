#include "common/net/socket_transport.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "common/net/link.h"
#include "common/net/mailbox.h"
#include "common/net/network_thread.h"
#include "common/net/sockets.h"

namespace covey::net {
namespace {

/// A peer with more unread bytes than this is refused, and resends later.
constexpr std::size_t kMaxBacklogBytes = kMaxMessageBytes;
/// A dialler, and the two ends of its monitor.
constexpr int kSocketsPerPeer = 3;
/// However fast packets come, readers and senders get their turn after this many.
constexpr int kPacketsPerBatch = 32;

std::vector<Address> parse_addresses(const std::vector<std::string>& texts) {
  std::vector<Address> addresses(texts.size());
  std::ranges::transform(texts, addresses.begin(), Address::parse);
  return addresses;
}

Listener open_listener(zmq::context_t& context, const SocketOptions& options) {
  const std::string& text =
      options.listen.empty() ? options.addresses.at(options.rank) : options.listen;
  Address address = Address::parse(text);
  // ZeroMQ looks up host names when it connects, but not when it binds.
  if (options.listen_fd < 0 && address.host != "*" && !address.is_ipv6()) {
    address.host = resolve_host(address.host);
  }
  try {
    return {context, address, options.listen_fd};
  } catch (const zmq::error_t& error) {
    const char* cause = error.num() == ENODEV ? "no such host or interface" : error.what();
    throw std::runtime_error(fmt::format("cannot listen on {}: {}", text, cause));
  }
}

}  // namespace

/// One mutex guards the sockets and the links. A sending thread takes it and writes to the socket
/// itself, which saves waking the network thread.
class SocketTransport::Impl {
 public:
  explicit Impl(SocketOptions options)
      : options_(std::move(options)),
        addresses_(parse_addresses(options_.addresses)),
        mailbox_(size()),
        context_(1, ZMQ_MAX_SOCKETS_DFLT + kSocketsPerPeer * static_cast<int>(size())),
        listener_(open_listener(context_, options_)),
        thread_(guarded([this] { transmit_due(); }), options_.on_signal) {
    thread_.watch(listener_->descriptor(), [this] { read_packets(); });
  }

  ~Impl() {
    const std::scoped_lock lock(mutex_);
    close_sockets();
  }

  void send(Rank to, Channel channel, Message message) {
    if (to == options_.rank) {
      mailbox_.put(to, channel, std::move(message));
      return;
    }
    const std::scoped_lock lock(mutex_);
    if (!is_open()) return;
    Peer& peer = dial(to);
    peer.link.send(channel, std::move(message));
    transmit(peer);
  }

  std::optional<Message> receive(Rank from, Channel channel, Seconds patience) {
    if (std::optional<Message> message = mailbox_.take(from, channel, patience)) return message;
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    return std::nullopt;
  }

  void publish(Rank to, Topic topic, Message message) {
    check_publishable(topic, message);
    if (to == options_.rank) {
      mailbox_.put_newest(to, topic, std::move(message));
      return;
    }
    const std::scoped_lock lock(mutex_);
    if (!is_open()) return;
    Peer& peer = dial(to);
    peer.link.publish(topic, std::move(message));
    transmit(peer);
  }

  std::optional<Message> take_newest(Rank from, Topic topic) {
    return mailbox_.take_newest(from, topic);
  }

  void set_phase(std::string_view phase) {
    const std::scoped_lock lock(mutex_);
    ledger_.set_phase(phase);
  }

  Traffic traffic() const {
    const std::scoped_lock lock(mutex_);
    return ledger_.traffic();
  }

  // There is no need to stay until peers have our acknowledgements: one that lacks them finds that
  // we have left, and so need nothing more from it.
  bool close(Seconds patience) {
    std::unique_lock lock(mutex_);
    for (auto& [rank, peer] : peers_) {
      peer.link.hurry(thread_.now());
      transmit(peer);
    }
    const bool delivered =
        progress_.wait_for(lock, std::min(patience, kForever), [this] { return all_settled(); });
    for (auto& [rank, peer] : peers_) book_handshakes(peer);
    close_sockets();
    return delivered;
  }

 private:
  struct Peer {
    Peer(Impl& owner, Rank peer)
        : rank(peer),
          link(owner.options_.conditions, owner.options_.seed, owner.options_.rank, peer,
               owner.ledger_),
          dialler(owner.context_, owner.addresses_.at(peer),
                  owner.greeting(owner.options_.rank, peer)) {}

    Rank rank;
    Link link;
    Dialler dialler;
    bool has_called = false;
  };

  struct Letter {
    Rank from;
    Arrival arrival;
  };

  Rank size() const { return static_cast<Rank>(addresses_.size()); }
  bool is_open() const { return listener_.has_value(); }

  Greeting greeting(Rank from, Rank to) const {
    return {.team_id = options_.team_id, .from = from, .to = to};
  }

  /// Wraps work for the network thread. What it throws is thrown again by receive().
  NetworkThread::Callback guarded(NetworkThread::Callback work) {
    return [this, work = std::move(work)] {
      const std::scoped_lock lock(mutex_);
      try {
        if (is_open()) work();
      } catch (...) {
        failure_ = std::current_exception();
      }
      progress_.notify_all();
    };
  }

  Peer& dial(Rank rank) {
    if (const auto known = peers_.find(rank); known != peers_.end()) return known->second;
    try {
      Peer& peer = peers_.try_emplace(rank, *this, rank).first->second;
      thread_.watch(peer.dialler.descriptor(), guarded([this, &peer] {
                      peer.dialler.refresh();
                      transmit(peer);
                    }));
      thread_.watch(peer.dialler.events_descriptor(),
                    guarded([this, &peer] { book_handshakes(peer); }));
      return peer;
    } catch (const zmq::error_t& error) {
      throw std::runtime_error(
          fmt::format("cannot connect to {}: {}", options_.addresses[rank], error.what()));
    }
  }

  void transmit(Peer& peer) {
    while (peer.dialler.writable()) {
      std::optional<std::string> packet = peer.link.poll(thread_.now());
      if (!packet) {
        thread_.wake_by(peer.link.deadline());
        return;
      }
      peer.dialler.write(std::move(*packet));
    }
  }

  void transmit_due() {
    for (auto& [rank, peer] : peers_) {
      if (const Seconds deadline = peer.link.deadline(); deadline > thread_.now()) {
        thread_.wake_by(deadline);
      } else {
        transmit(peer);
      }
    }
  }

  /// Readers are woken only once the mutex is free, since the next thing they do is send.
  void read_packets() {
    try {
      for (bool more = true; more;) {
        more = read_batch();
        for (auto& [from, arrival] : letters_) {
          mailbox_.put(from, arrival.channel, std::move(arrival.message));
        }
        letters_.clear();
        progress_.notify_all();
      }
    } catch (...) {
      letters_.clear();
      const std::scoped_lock lock(mutex_);
      failure_ = std::current_exception();
    }
  }

  /// Returns whether more packets may be waiting.
  bool read_batch() {
    const std::scoped_lock lock(mutex_);
    if (!is_open()) return false;
    for (int count = 0; count < kPacketsPerBatch; ++count) {
      const std::optional<Listener::Incoming> incoming = listener_->receive();
      if (!incoming) return false;
      const std::optional<Rank> from = member(incoming->greeting.to_string_view());
      if (from && mailbox_.backlog(*from) <= kMaxBacklogBytes) {
        accept(dial(*from), incoming->packet.to_string_view());
      } else {
        ledger_.reject();
      }
    }
    return true;
  }

  /// The sender's rank, if it is another member of this team and meant to reach this process.
  std::optional<Rank> member(std::string_view encoded_greeting) const {
    const std::optional<Greeting> claim = decode_greeting(encoded_greeting);
    if (!claim || claim->from >= size() || claim->from == options_.rank) return std::nullopt;
    if (*claim != greeting(claim->from, options_.rank)) return std::nullopt;
    return claim->from;
  }

  void accept(Peer& peer, std::string_view packet) {
    peer.dialler.note_alive();
    if (!std::exchange(peer.has_called, true)) {
      row(peer).received += handshake_size(greeting(peer.rank, options_.rank));
    }
    auto [messages, value] = peer.link.receive(packet, thread_.now());
    for (Arrival& arrival : messages) letters_.push_back({peer.rank, std::move(arrival)});
    if (value) mailbox_.put_newest(peer.rank, value->topic, std::move(value->message));
    transmit(peer);
  }

  void book_handshakes(Peer& peer) {
    if (const std::size_t bytes = peer.dialler.read_events()) row(peer).sent += bytes;
  }

  TrafficRow& row(const Peer& peer) { return ledger_.row(ledger_.phase(), peer.rank); }

  void close_sockets() {
    thread_.unwatch_all();
    peers_.clear();
    listener_.reset();
  }

  bool all_settled() const {
    return std::ranges::all_of(peers_, [](const auto& entry) {
      return entry.second.link.delivery().idle() || entry.second.dialler.peer_has_left();
    });
  }

  const SocketOptions options_;
  const std::vector<Address> addresses_;
  Mailbox mailbox_;
  mutable std::mutex mutex_;
  std::condition_variable progress_;
  Ledger ledger_;
  std::exception_ptr failure_;
  zmq::context_t context_;
  std::optional<Listener> listener_;
  std::map<Rank, Peer> peers_;
  /// Read but not yet in the mailbox. Only the network thread touches them.
  std::vector<Letter> letters_;
  /// Last, so that it stops before anything that it uses is destroyed.
  NetworkThread thread_;
};

SocketTransport::SocketTransport(SocketOptions options)
    : impl_(std::make_unique<Impl>(std::move(options))) {}

SocketTransport::~SocketTransport() = default;

void SocketTransport::send(Rank to, Channel channel, Message message) {
  impl_->send(to, channel, std::move(message));
}

std::optional<Message> SocketTransport::receive(Rank from, Channel channel, Seconds patience) {
  return impl_->receive(from, channel, patience);
}

void SocketTransport::publish(Rank to, Topic topic, Message message) {
  impl_->publish(to, topic, std::move(message));
}

std::optional<Message> SocketTransport::take_newest(Rank from, Topic topic) {
  return impl_->take_newest(from, topic);
}

void SocketTransport::set_phase(std::string_view phase) { impl_->set_phase(phase); }

Traffic SocketTransport::traffic() const { return impl_->traffic(); }

bool SocketTransport::close(Seconds patience) { return impl_->close(patience); }

}  // namespace covey::net
