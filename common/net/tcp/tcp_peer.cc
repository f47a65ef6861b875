#include "common/net/tcp/tcp_peer.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/net/tcp/kernel_loss.h"

namespace covey::net {
namespace {

/// How long a dial may take before the peer's own connection is used. Moving from that to one's own
/// can reorder packets, and cause needless resends.
constexpr Seconds kOwnConnectionWait{0.25};
/// How long one of several addresses is tried if it refuses, and if it does not answer.
constexpr Seconds kRefusedAddressTimeout{0.05};
constexpr Seconds kAddressTimeout{1.5};
constexpr Seconds kReplyCheckInterval{0.2};

}  // namespace

TcpPeer::TcpPeer(Node& node, MemberId peer, zmq::context_t& context, Listener& listener,
                 const Credentials& credentials)
    : node_(node),
      peer_(peer),
      listener_(listener),
      framing_(credentials.tcp_framing()),
      link_(node.make_link(peer, framing_)),
      dialler_(context, peer, credentials) {}

// Connections.

/// ZeroMQ mends a connection that closes. It does not notice that either end has moved, and TCP may
/// take minutes to recover from an outage; so a link that stays down is dialled afresh.
void TcpPeer::keep_dialling(const std::vector<Endpoint>& endpoints, Seconds now) {
  const Timing& timing = node_.timing();
  const bool is_up_to_date = dialled_ && dialler_.greeting() == node_.greeting(peer_);
  if (is_up_to_date && dialler_.is_connected() && node_.membership().is_linked_to(peer_, now)) {
    trusted_at_ = now;
    redial_after_ = timing.silence_timeout / 2;
    probes_.clear();
    return;
  }
  if (endpoints.empty()) return;
  auto next = std::ranges::find(endpoints, dialled_);
  if (next == endpoints.end()) return dial(endpoints.front(), now);
  if (!is_up_to_date) return dial(*next, now);
  const Seconds timeout = dialler_.has_failed() ? kRefusedAddressTimeout : kAddressTimeout;
  const bool is_unanswered =
      endpoints.size() > 1 && !dialler_.is_answered() && now - trusted_at_ >= timeout;
  if (!is_unanswered && now - trusted_at_ < redial_after_) return;
  dial(++next != endpoints.end() ? *next : endpoints.front(), now);
}

void TcpPeer::dial(const Endpoint& endpoint, Seconds now) {
  if (!dialled_ || dialler_.is_connected()) unconnected_since_ = now;
  dialler_.dial(endpoint.address(), node_.greeting(peer_));
  dialled_ = endpoint;
  trusted_at_ = now;
  redial_after_ = node_.timing().patience;
}

void TcpPeer::hang_up() {
  if (std::exchange(dialled_, std::nullopt)) dialler_.hang_up();
  // The peer will hang up too, which must not later be taken for its end.
  caller_.reset();
  unsent_reply_.reset();
  probes_.clear();
}

void TcpPeer::serve(Seconds now) {
  served_at_ = now;
  const bool was_connected = dialler_.is_connected();
  const Dialler::Events events = dialler_.read_events();
  if (events.handshake_bytes > 0) row().sent += events.handshake_bytes;
  if (was_connected && !dialler_.is_connected()) unconnected_since_ = now;

  dialler_.refresh();
  while (const std::optional<Dialler::Reply> reply = dialler_.read_reply()) {
    has_had_reply_ = true;
    const std::optional<Greeting> greeting = decode_greeting(reply->greeting);
    if (greeting && greeting->from == peer_) {
      node_.count_received(*greeting, framed_size(reply->greeting.size(), framing_));
      deliver(*greeting, reply->body, now);
    } else {
      node_.ledger().reject();
    }
  }

  // Members that are never restarted have all been listening since before this one began.
  if (dialled_ && events.has_broken && !answers_call(now) &&
      (dialler_.has_connected() || !node_.timing().restarts)) {
    node_.membership().note_hung_up(peer_, now);
  }
  if (events.has_key_trouble && !std::exchange(has_named_key_trouble_, true)) {
    node_.notify(fmt::format("cannot shake hands with {}: their team files must list the same keys",
                             node_.name(peer_)));
  }
}

std::optional<std::errc> TcpPeer::error(const std::vector<Endpoint>& endpoints) {
  if (dialler_.is_answered()) return std::nullopt;
  if (probes_.empty()) probes_ = std::vector<ConnectProbe>(endpoints.begin(), endpoints.end());
  std::optional<std::errc> cause;
  for (ConnectProbe& probe : probes_) {
    // A refusal says the most: the machine is there.
    if (cause != std::errc::connection_refused && probe.error()) cause = probe.error();
  }
  return cause;
}

LinkStatus TcpPeer::status(Seconds now) const {
  return {.peer = peer_,
          .round_trip = node_.round_trip_to(peer_),
          .loss = kernel_loss(dialler_.is_connected() ? dialler_.tcp_descriptor()
                                                      : callers_descriptor_),
          .bits_per_second = link_.recent_rate(now)};
}

// Packets in.

void TcpPeer::receive(Listener::Incoming& incoming, const Greeting& greeting, Seconds now) {
  const bool was_unknown = !node_.membership().has_heard_from(peer_);
  deliver(greeting, incoming.packet.to_string_view(), now);
  if (was_unknown && node_.membership().has_heard_from(peer_))
    row().received += handshake_size(greeting, framing_);
  caller_ = incoming.greeting.to_string();
  callers_descriptor_ = incoming.tcp_descriptor();
}

void TcpPeer::deliver(const Greeting& greeting, std::string_view packet, Seconds now) {
  heard_at_ = now;
  node_.count_received(greeting, framed_size(packet.size(), framing_));
  node_.receive(greeting, packet, now);
}

// Packets out.

bool TcpPeer::answers_call(Seconds now) const {
  return caller_ && !dialler_.is_connected() &&
         (!dialled_ || now >= unconnected_since_ + kOwnConnectionWait);
}

std::optional<std::string> TcpPeer::next_packet(Seconds now) {
  std::optional<Packet> packet =
      link_.poll(now, [&] { return node_.poll(peer_, now, link_.capacity()); });
  return packet ? std::optional(std::move(packet->bytes)) : std::nullopt;
}

Seconds TcpPeer::transmit(Seconds now) {
  if (answers_call(now)) {
    while (reply_with_unsent(now)) {
      unsent_reply_ = next_packet(now);
      if (!unsent_reply_) return next_packet_time();
    }
    return kForever;
  }
  // Writing can consume the edge that says that a reply has come. Checking costs system calls, so
  // it is rare unless the peer is known to reply.
  const bool is_check_due = has_had_reply_ || now >= served_at_ + kReplyCheckInterval;
  write_packets(now);
  if (is_check_due) serve(now);
  if (dialler_.writable()) return next_packet_time();
  return caller_ && !dialler_.is_connected() ? unconnected_since_ + kOwnConnectionWait : kForever;
}

void TcpPeer::write_packets(Seconds now) {
  while (dialler_.writable()) {
    std::optional<std::string> packet = next_packet(now);
    if (!packet) return;
    dialler_.write(std::move(*packet));
  }
}

Seconds TcpPeer::next_packet_time() const {
  return std::min(link_.deadline(), node_.deadline(peer_, link_.capacity().value_time));
}

/// Sends the reply that is waiting, if there is one. Returns whether there is room for another.
bool TcpPeer::reply_with_unsent(Seconds now) {
  if (!unsent_reply_) return true;
  const std::string greeting = encode(node_.greeting(peer_));
  switch (listener_.reply(*caller_, greeting, *unsent_reply_)) {
    case Listener::Outcome::kSent:
      row().sent += framed_size(greeting.size(), framing_);
      unsent_reply_.reset();
      return true;
    case Listener::Outcome::kClosed:
      caller_.reset();
      unsent_reply_.reset();
      node_.membership().note_hung_up(peer_, now);
      return false;
    case Listener::Outcome::kFull:
      break;
  }
  return false;
}

}  // namespace covey::net
