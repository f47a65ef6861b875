#include "common/net/peer_channel.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

constexpr Seconds kLookupPoll{0.005};

/// How long datagrams are tried alone before ZeroMQ is dialled.
constexpr Seconds kUdpHeadStart{0.4};
/// How much longer they are tried once ZeroMQ has connected. The peer may only just have started.
constexpr Seconds kUdpLastChance{0.2};
/// An emulated delay holds up hellos and not TCP's handshake, so it lengthens both of those waits.
constexpr int kDelaysToWait = 4;

/// The share of the silence timeout after which a link that is down is explained. Members that
/// start a moment apart are not worth a message.
constexpr double kShareBeforeExplaining = 0.5;

std::string describe_error(std::errc error) {
  if (error == std::errc::connection_refused) {
    return "the connection is refused, so it is not running, it listens elsewhere, or a firewall "
           "rejects the call";
  }
  return std::make_error_code(error).message();
}

}  // namespace

PeerChannel::PeerChannel(Node& node, MemberId peer, Address address, const Transports& transports)
    : node_(node),
      peer_(peer),
      address_(std::move(address)),
      transports_(transports),
      resolver_(address_) {
  if (DatagramPeer* udp = datagram_peer()) udp->set_endpoints(resolver_.endpoints());
}

DatagramPeer* PeerChannel::datagram_peer() const {
  return transports_.datagrams != nullptr ? &transports_.datagrams->peer(peer_) : nullptr;
}

bool PeerChannel::is_udp_up(Seconds now) const {
  return transports_.datagrams != nullptr && datagram_peer()->is_up(now);
}

void PeerChannel::serve(Seconds now) {
  deadline_ = kForever;
  look_up(now);
  uses_tcp_ = transports_.tcp != nullptr && choose_tcp(now);
  if (uses_tcp_) deadline_ = std::min(deadline_, transports_.tcp->peer(peer_).transmit(now));
  if (transports_.datagrams != nullptr) {
    send_datagrams(now);
    explain_datagram_trouble();
  }
  explain_trouble(now);
}

void PeerChannel::look_up(Seconds now) {
  if (!node_.needs_link_to(peer_)) return;
  const bool is_linked =
      is_udp_up(now) || (uses_tcp_ && node_.membership().is_linked_to(peer_, now));
  if (is_linked && !resolver_.is_busy()) return;
  if (resolver_.poll(now) && transports_.datagrams != nullptr)
    datagram_peer()->set_endpoints(resolver_.endpoints());
  if (resolver_.is_busy() && resolver_.endpoints().empty() && !resolver_.error())
    deadline_ = std::min(deadline_, now + kLookupPoll);
}

/// Returns whether `time` has come, and if not asks to be served then.
bool PeerChannel::has_passed(Seconds time, Seconds now) {
  if (now < time) deadline_ = std::min(deadline_, time);
  return now >= time;
}

/// Dials or hangs up as need be, and returns whether ZeroMQ is to carry the node's packets.
bool PeerChannel::choose_tcp(Seconds now) {
  TcpPeer* tcp = transports_.tcp->find(peer_);
  if (is_udp_up(now) || !node_.needs_link_to(peer_)) {
    if (tcp != nullptr && (is_udp_up(now) || !tcp->is_connected(now))) tcp->hang_up();
    udp_down_since_.reset();
    tcp_up_since_.reset();
    return uses_tcp_ && !is_udp_up(now);
  }
  if (!udp_down_since_) udp_down_since_ = now;
  const Seconds slack = kDelaysToWait * node_.timing().max_delay;
  // A peer that sends by ZeroMQ has already given datagrams their chance.
  const bool is_decided =
      transports_.datagrams == nullptr || uses_tcp_ || (tcp != nullptr && tcp->is_heard(now));
  if (!is_decided && !has_passed(*udp_down_since_ + kUdpHeadStart + slack, now)) return false;

  tcp = &transports_.tcp->peer(peer_);
  tcp->keep_dialling(resolver_.endpoints(), now);
  if (is_decided) return true;
  if (!tcp->is_connected(now)) {
    tcp_up_since_.reset();
    return false;
  }
  if (!tcp_up_since_) {
    tcp_up_since_ = now;
    datagram_peer()->hurry(now);
  }
  return datagram_peer()->is_refused() || has_passed(*tcp_up_since_ + kUdpLastChance + slack, now);
}

void PeerChannel::send_datagrams(Seconds now) {
  DatagramPeer& udp = *datagram_peer();
  udp.set_standby(uses_tcp_ && transports_.tcp->peer(peer_).is_connected(now));
  while (const std::optional<Packet> datagram = transports_.datagrams->poll(peer_, now)) {
    if (const auto error = transports_.udp->send(datagram->bytes, datagram->route))
      udp.note_undeliverable(datagram->bytes, *error, now);
  }
  deadline_ = std::min(deadline_, udp.deadline(now));
}

void PeerChannel::say_goodbye(Seconds now) {
  if (transports_.datagrams == nullptr) return;
  for (const Packet& datagram : datagram_peer()->goodbyes(now))
    transports_.udp->send(datagram.bytes, datagram.route);
}

std::optional<LinkStatus> PeerChannel::status(Seconds now) const {
  if (is_udp_up(now)) return datagram_peer()->status(now);
  const TcpPeer* tcp = uses_tcp_ ? transports_.tcp->find(peer_) : nullptr;
  return tcp != nullptr && tcp->is_connected(now) ? std::optional(tcp->status(now)) : std::nullopt;
}

void PeerChannel::explain_datagram_trouble() {
  const Seconds silence_timeout = node_.timing().silence_timeout;
  const bool is_one_way = datagram_peer()->is_one_way(silence_timeout);
  if (is_one_way && !has_named_one_way_) {
    node_.notify(fmt::format(
        "datagrams go one way only: those of {} arrive here, and the answers do not reach it",
        node_.name(peer_)));
  }
  has_named_one_way_ = is_one_way;
  if (datagram_peer()->is_too_narrow() && !std::exchange(has_named_narrow_path_, true)) {
    node_.notify(fmt::format(
        "short datagrams reach {} and long ones do not, so the path's MTU is probably below 1280",
        node_.name(peer_)));
  }
}

/// Names the cause once each time that the link goes down, if the cause can be known.
void PeerChannel::explain_trouble(Seconds now) {
  const bool is_up =
      is_udp_up(now) || (uses_tcp_ && transports_.tcp->peer(peer_).is_connected(now));
  if (is_up || !node_.needs_link_to(peer_) || node_.membership().sealed() ||
      node_.membership().has_left(peer_)) {
    down_since_.reset();
    has_explained_ = false;
    return;
  }
  if (!down_since_) down_since_ = now;
  if (has_explained_ ||
      now < *down_since_ + kShareBeforeExplaining * node_.timing().silence_timeout)
    return;
  if (const std::optional<std::string> cause = trouble()) {
    node_.notify(
        fmt::format("cannot reach {} at {}: {}", node_.name(peer_), address_.text(), *cause));
    has_explained_ = true;
  }
}

std::optional<std::string> PeerChannel::trouble() {
  if (const std::optional<std::string>& error = resolver_.error())
    return fmt::format("the name {} does not resolve: {}", address_.host, *error);
  if (resolver_.endpoints().empty()) return std::nullopt;
  const std::optional<std::errc> error =
      transports_.tcp != nullptr ? transports_.tcp->peer(peer_).error(resolver_.endpoints())
                                 : datagram_peer()->error();
  return error ? std::optional(describe_error(*error)) : std::nullopt;
}

}  // namespace covey::net
