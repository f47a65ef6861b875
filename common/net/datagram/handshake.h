#pragma once

// The two datagrams that begin a session. Each holds a Handshake of proto/covey/v1/datagram.proto,
// boxed between the two members' long-term keys.
//
//   hello     1 with keys and 0 without; the caller's public key; the box
//   welcome   2; the session id of the hello; the box

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "common/net/datagram/cipher.h"
#include "common/net/envelope.h"

namespace covey::net {

struct Handshake {
  Greeting greeting;
  std::uint64_t process = 0;
  SessionId session = 0;
  std::string ephemeral_key;
  SessionId answers = 0;
  std::string status;
};

/// The longest status that fits the welcome to a status client.
inline constexpr std::size_t kMaxDatagramStatusBytes = 1120;

/// Returns a hello to `hello.greeting.to`. It is padded to be no shorter than its welcome, so that
/// a hello with a false source address cannot amplify traffic.
std::string encode_hello(const Handshake& hello, Keyring& keyring);

/// Returns a welcome to the holder of the key of `caller`.
std::string encode_welcome(const Handshake& welcome, MemberId caller, Keyring& keyring);

struct Hello {
  Handshake handshake;
  /// The member whose key the caller holds. In a team with no keys it is the greeting's sender.
  MemberId key_holder = 0;
};

/// Why a hello was refused, as a phrase for the user. It is empty if the datagram was malformed.
using Refusal = std::string;

std::variant<Hello, Refusal> decode_hello(std::string_view datagram, Keyring& keyring);

/// Returns the session id that a welcome answers, or nullopt if the datagram is no welcome.
std::optional<SessionId> welcomed_session(std::string_view datagram);

/// Returns nullopt unless the datagram is a welcome from `callee`.
std::optional<Handshake> decode_welcome(std::string_view datagram, MemberId callee,
                                        Keyring& keyring);

}  // namespace covey::net
