#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "common/net/datagram/handshake.h"
#include "common/net/route.h"

namespace covey::net {

/// One pair of keys between two members, agreed by one handshake.
struct DatagramSession {
  /// The id that the peer's datagrams begin with.
  SessionId id = 0;
  Cipher cipher;
  Greeting own_greeting;
  Greeting peers_greeting;
  std::uint64_t peers_process = 0;
};

/// The handshakes and sessions with one peer. Either side may call, and both may at once.
///
/// The caller trusts a session when the welcome comes, since that answers its own fresh hello. A
/// hello may be a replay, so the callee keeps the session pending, and changes nothing else, until
/// a datagram under the new keys confirms it.
class DatagramSessions {
 public:
  /// `process` is this process's random number. The keyring must outlive the object.
  DatagramSessions(Keyring& keyring, std::uint64_t process)
      : keyring_(keyring), process_(process) {}

  /// Returns the session to send in, which is the last to have been confirmed, or null.
  const DatagramSession* current() const {
    return confirmed_.empty() ? nullptr : &confirmed_.back();
  }

  /// Returns the confirmed or pending session with this id, or null.
  const DatagramSession* find(SessionId id) const;
  /// Returns whether this id is that of a session, or of the last hello.
  bool owns(SessionId id) const { return id == call_.id || find(id) != nullptr; }

  /// Returns the hello of the call that is open, and opens one if none is. Its session id is then
  /// call_id().
  const std::string& hello(const Greeting& greeting);
  SessionId call_id() const { return call_.id; }
  /// Ends the open call, so that a late welcome is ignored.
  void close_call();
  /// Returns whether `start` is how the last hello begins, and is too long to have been guessed.
  bool is_start_of_hello(std::string_view start) const;

  /// Confirms the session of the open call. Returns false if no call is open, or the welcome is not
  /// its answer. There may then be no current() session any more.
  bool accept_welcome(const Handshake& welcome);

  struct Answer {
    SessionId id = 0;
    std::string welcome;
  };

  /// Answers an authentic hello, and keeps its session pending. A repeated hello gets the same
  /// answer. Returns nullopt if its session is or was in use.
  std::optional<Answer> answer(const Handshake& hello, const Greeting& greeting, const Route& from);

  bool is_pending(SessionId id) const { return std::ranges::count(pending_, id, &Pending::id) > 0; }

  /// Confirms the pending session with this id. Returns the route of its hello, if that came by one
  /// route only: the peer has then shown that it is there.
  std::optional<Route> confirm(SessionId id);

 private:
  struct Call {
    SessionId id = 0;
    bool is_open = false;
    Greeting greeting;
    std::unique_ptr<EphemeralKey> key;
    std::string hello;
  };

  struct Pending {
    DatagramSession session;
    std::string welcome;
    std::optional<Route> only_route;

    SessionId id() const { return session.id; }
  };

  void add_confirmed(const DatagramSession& session);
  bool is_retired(std::uint64_t process) const;

  Keyring& keyring_;
  std::uint64_t process_;
  Call call_;
  std::deque<Pending> pending_;
  std::deque<DatagramSession> confirmed_;
  /// The peer's earlier processes. Their links are gone, so their hellos are not answered.
  std::deque<std::uint64_t> retired_;
};

}  // namespace covey::net
