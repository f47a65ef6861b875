#pragma once

#include <optional>
#include <string>

#include "common/net/datagram/datagram_transport.h"
#include "common/net/datagram/udp_sockets.h"
#include "common/net/resolver.h"
#include "common/net/tcp/tcp_transport.h"

namespace covey::net {

/// The transports that a member has open. At least one is not null.
struct Transports {
  TcpTransport* tcp = nullptr;
  DatagramTransport* datagrams = nullptr;
  /// Not null if `datagrams` is not.
  UdpSockets* udp = nullptr;
};

/// Gets the node's packets to one peer by whichever transport works, and tells the user why if none
/// does. Datagrams are preferred. ZeroMQ is dialled while they get no answer, and is given up again
/// as soon as they do.
class PeerChannel {
 public:
  /// The node and the transports must outlive the object.
  PeerChannel(Node& node, MemberId peer, Address address, const Transports& transports);

  /// Looks up, dials and sends whatever is due. Call it when the node or a transport asks for this
  /// peer to be polled, and at deadline().
  void serve(Seconds now);
  Seconds deadline() const { return deadline_; }

  /// Tells the peer that this process is ending, where closing the sockets would not.
  void say_goodbye(Seconds now);

  /// Returns the measurements of the transport in use, or nullopt if there is no working link.
  std::optional<LinkStatus> status(Seconds now) const;

 private:
  DatagramPeer* datagram_peer() const;
  bool is_udp_up(Seconds now) const;
  void look_up(Seconds now);
  bool choose_tcp(Seconds now);
  bool has_passed(Seconds time, Seconds now);
  void send_datagrams(Seconds now);
  void explain_datagram_trouble();
  void explain_trouble(Seconds now);
  std::optional<std::string> trouble();

  Node& node_;
  MemberId peer_;
  Address address_;
  Transports transports_;
  Resolver resolver_;
  Seconds deadline_ = kForever;

  std::optional<Seconds> udp_down_since_;
  std::optional<Seconds> tcp_up_since_;
  bool uses_tcp_ = false;

  /// Since when no transport has been connected, or nullopt while one is.
  std::optional<Seconds> down_since_;
  bool has_explained_ = false;
  bool has_named_one_way_ = false;
  bool has_named_narrow_path_ = false;
};

}  // namespace covey::net
