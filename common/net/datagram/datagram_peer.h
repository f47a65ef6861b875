#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "common/net/datagram/datagram_link.h"
#include "common/net/datagram/sessions.h"
#include "common/net/link_status.h"
#include "common/net/node.h"

namespace covey::net {

/// All that one member does by datagrams with one peer. It calls while there is no working link,
/// answers the peer's calls, and passes packets between the link and the node. Its datagrams go
/// through the emulator, and into the ledger. It does no I/O and has no clock.
///
/// After any call, and at deadline(), call poll() until it returns nullopt.
class DatagramPeer {
 public:
  /// `process` is this process's random number. The node and the keyring must outlive the object.
  DatagramPeer(Node& node, MemberId peer, Keyring& keyring, std::uint64_t process);

  /// Sets the addresses to call, which are tried in turn.
  void set_endpoints(std::vector<Endpoint> endpoints) { endpoints_ = std::move(endpoints); }

  /// Says whether another transport carries the node's packets to this peer. While one does, this
  /// object takes none, and calls only now and then.
  void set_standby(bool is_standby) { is_standby_ = is_standby; }

  /// Calls again at once, and often, because the peer has shown that it is running.
  void hurry(Seconds now);

  const DatagramSessions& sessions() const { return sessions_; }

  /// Answers an authentic hello of `bytes` bytes. Returns the id of its session, or nullopt if it
  /// gets no answer.
  std::optional<SessionId> receive_hello(const Handshake& hello, const Route& from,
                                         std::size_t bytes, Seconds now);
  void receive_welcome(const Handshake& welcome, const Route& from, std::size_t bytes, Seconds now);
  /// Takes in a datagram of the session with this id. Returns false, having changed nothing, if it
  /// is forged, replayed or malformed.
  bool receive_datagram(SessionId id, std::string_view datagram, const Route& from, Seconds now);

  /// Takes in the operating system's word that a datagram could not be delivered. It is believed
  /// only if `start` is how one of this object's datagrams begins.
  void note_undeliverable(std::string_view start, std::errc error, Seconds now);

  std::optional<Packet> poll(Seconds now);
  Seconds deadline(Seconds now) const;

  /// Returns the datagrams that tell the peer that this process is ending, counted as sent.
  std::vector<Packet> goodbyes(Seconds now);

  /// Returns whether datagrams get through in both directions, as far as is known.
  bool is_up(Seconds now) const {
    return is_answering(now) && !is_too_narrow() && !link_->is_too_narrow_for_peer();
  }
  /// Returns whether short datagrams get through, and long ones never do.
  bool is_too_narrow() const { return link_ && link_->is_too_narrow(); }
  /// Returns why datagrams have been undeliverable since the peer was last heard, or nullopt.
  std::optional<std::errc> error() const { return error_; }
  /// Returns whether the peer's only address has refused the last hello.
  bool is_refused() const { return was_hello_refused_ && endpoints_.size() == 1; }
  /// Returns whether the peer has been calling for `time` or longer without hearing the answers.
  bool is_one_way(Seconds time) const { return last_hello_ - first_hello_ >= time; }
  /// Returns the link's measurements. The link must be up.
  LinkStatus status(Seconds now) const;

 private:
  std::optional<Packet> next_datagram(Seconds now);
  Packet next_hello(Seconds now);
  Seconds hello_interval(Seconds now) const;
  bool is_answering(Seconds now) const;
  bool has_unlisted_route() const;
  bool needs_call(Seconds now) const;
  void open_link(std::optional<std::uint64_t> earlier_process, const std::optional<Route>& proved,
                 Seconds now);
  std::optional<std::uint64_t> peers_process() const;
  void note_hung_up(Seconds now);

  Node& node_;
  MemberId peer_;
  Link emulated_;
  DatagramSessions sessions_;
  std::optional<DatagramLink> link_;
  std::vector<Endpoint> endpoints_;
  bool is_standby_ = false;

  /// When this member began its run of hellos, or nullopt while it needs none.
  std::optional<Seconds> calling_since_;
  Seconds hello_time_{0};
  std::size_t hellos_sent_ = 0;
  bool was_hello_refused_ = false;
  /// When the first and the last of the peer's hellos came, since it was last heard in a session.
  Seconds first_hello_ = kForever;
  Seconds last_hello_{0};

  std::optional<std::errc> error_;
  bool has_said_goodbye_ = false;
};

}  // namespace covey::net
