#pragma once

#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "common/net/link_status.h"
#include "common/net/node.h"
#include "common/net/tcp/connect_probe.h"
#include "common/net/tcp/sockets.h"

namespace covey::net {

/// All that one member does by ZeroMQ with one peer. It sends on a connection of its own. If it
/// cannot open one, because the peer is behind NAT or has moved, it sends on the peer's.
class TcpPeer {
 public:
  /// The references must outlive the object.
  TcpPeer(Node& node, MemberId peer, zmq::context_t& context, Listener& listener,
          const Credentials& credentials);

  /// Returns the socket, whose descriptors must be watched. When one is readable, call serve().
  const Dialler& dialler() const { return dialler_; }
  void serve(Seconds now);

  /// Dials the endpoints in turn until one answers, and again if the link stays down.
  void keep_dialling(const std::vector<Endpoint>& endpoints, Seconds now);
  void hang_up();

  /// Takes in a packet that came on the peer's own connection.
  void receive(Listener::Incoming& incoming, const Greeting& greeting, Seconds now);

  /// Writes what the node has for the peer, while a connection has room. Returns when there may
  /// next be more, or kForever.
  Seconds transmit(Seconds now);

  /// Returns whether there is a connection to send on.
  bool is_connected(Seconds now) const { return dialler_.is_connected() || answers_call(now); }
  /// Returns whether the peer has lately sent packets by this transport.
  bool is_heard(Seconds now) const { return now < heard_at_ + node_.timing().silence_timeout; }
  bool has_unsent_reply() const { return unsent_reply_.has_value(); }

  /// Returns why none of the endpoints can be dialled, or nullopt if that is not known. The first
  /// call begins to find out.
  std::optional<std::errc> error(const std::vector<Endpoint>& endpoints);
  LinkStatus status(Seconds now) const;

 private:
  bool answers_call(Seconds now) const;
  void dial(const Endpoint& endpoint, Seconds now);
  void deliver(const Greeting& greeting, std::string_view packet, Seconds now);
  std::optional<std::string> next_packet(Seconds now);
  Seconds next_packet_time() const;
  void write_packets(Seconds now);
  bool reply_with_unsent(Seconds now);
  TrafficRow& row() { return node_.ledger().row(node_.ledger().phase(), peer_); }

  Node& node_;
  MemberId peer_;
  Listener& listener_;
  Framing framing_;
  Link link_;
  Dialler dialler_;

  std::optional<Endpoint> dialled_;
  /// When the peer was last dialled, or known to be linked.
  Seconds trusted_at_{0};
  /// How long after that the link is dialled afresh.
  Seconds redial_after_{0};
  /// When this member last began to dial, or lost its connection.
  Seconds unconnected_since_{0};
  Seconds served_at_{0};
  bool has_had_reply_ = false;
  bool has_named_key_trouble_ = false;
  std::vector<ConnectProbe> probes_;

  /// The routing id of the peer's connection, unless it has closed.
  std::optional<std::string> caller_;
  /// The TCP socket on which the peer's packets last came.
  int callers_descriptor_ = -1;
  /// A reply for which the peer's connection had no room.
  std::optional<std::string> unsent_reply_;
  Seconds heard_at_ = -kForever;
};

}  // namespace covey::net
