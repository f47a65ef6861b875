#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "common/net/datagram/datagram_peer.h"

namespace covey::net {

/// One member's datagram transport. It hands each datagram that arrives to the DatagramPeer that it
/// belongs to, answers status clients, and counts all else as rejected. It does no I/O and has no
/// clock, so the same code runs on sockets and in simulation.
///
/// After any call, poll each peer of take_peers_to_poll().
class DatagramTransport {
 public:
  /// Returns this member's status in at most `max_bytes` bytes, or nullopt.
  using Describe = std::function<std::optional<std::string>(std::size_t max_bytes)>;

  /// The node must outlive the object. With no `describe`, status clients get no answer.
  DatagramTransport(Node& node, const Credentials& credentials, Describe describe = {});

  /// Returns the state for this peer, which is made if there is none yet.
  DatagramPeer& peer(MemberId id);

  /// Takes in a datagram from anyone. Returns the answer to send back, if it was a status query.
  std::optional<std::string> receive(std::string_view datagram, const Route& from, Seconds now);

  /// Takes in the operating system's word that the datagram which begins with `start` could not be
  /// delivered.
  void note_undeliverable(std::string_view start, std::errc error, Seconds now);

  /// Returns the next datagram for this peer, or nullopt if none is due.
  std::optional<Packet> poll(MemberId id, Seconds now);

  std::set<MemberId> take_peers_to_poll() { return std::exchange(peers_to_poll_, {}); }

 private:
  bool receive_in_session(SessionId id, std::string_view datagram, const Route& from, Seconds now);
  bool receive_welcome(SessionId id, std::string_view datagram, const Route& from, Seconds now);
  std::optional<std::string> receive_hello(std::string_view datagram, const Route& from,
                                           Seconds now);
  std::optional<std::string> answer_status_client(const Hello& hello, std::size_t bytes,
                                                  Seconds now);
  void index(SessionId id, MemberId owner);

  Node& node_;
  Keyring keyring_;
  Describe describe_;
  std::uint64_t process_ = random_word();
  std::map<MemberId, DatagramPeer> peers_;
  /// The peer that each of this member's session ids is for.
  std::map<SessionId, MemberId> owners_;
  std::set<MemberId> peers_to_poll_;
  Seconds last_status_ = -kForever;
};

}  // namespace covey::net
