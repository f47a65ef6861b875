#pragma once

// The cryptography of datagrams, all of it libsodium's. A team with no keys has the same formats,
// with a checksum in place of the encryption.

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/member_id.h"
#include "common/net/credentials.h"

namespace covey::net {

using RawKey = std::array<unsigned char, kRawKeyBytes>;

/// Begins each datagram of a session, and tells its recipient which. The recipient chooses it at
/// random. Its top bit is set, which tells such a datagram from a hello or a welcome.
using SessionId = std::uint32_t;
inline constexpr std::size_t kSessionIdBytes = sizeof(SessionId);

SessionId new_session_id();
std::string encode_session_id(SessionId id);
/// Returns the id that `bytes` begin with, or nullopt if they begin with none.
std::optional<SessionId> decode_session_id(std::string_view bytes);

/// Returns 64 bits from the operating system's random source.
std::uint64_t random_word();

/// Seals and opens the datagrams of one session, with ChaCha20-Poly1305. A datagram is the session
/// id, its number as a varint, the encrypted frame, and a tag that covers all three. The number is
/// the nonce.
class Cipher {
 public:
  struct Keys {
    RawKey sending{};
    RawKey receiving{};
  };

  struct Opened {
    std::uint64_t number = 0;
    std::string frame;
  };

  /// `peers_id` is the id that the peer chose. With no `keys`, nothing is encrypted.
  Cipher(SessionId peers_id, const std::optional<Keys>& keys) : peers_id_(peers_id), keys_(keys) {}

  /// No two calls may have the same `number`.
  std::string seal(std::uint64_t number, std::string_view frame) const;
  /// Returns nullopt unless the peer sealed exactly these bytes.
  std::optional<Opened> open(std::string_view datagram) const;

  SessionId peers_id() const { return peers_id_; }

 private:
  SessionId peers_id_;
  std::optional<Keys> keys_;
};

/// A key pair for one handshake. The session's keys come from two of these alone, so a member's
/// secret key does not decrypt recorded sessions.
class EphemeralKey {
 public:
  enum class Role : std::uint8_t { kCaller, kCallee };

  EphemeralKey();
  ~EphemeralKey();
  EphemeralKey(const EphemeralKey&) = delete;
  EphemeralKey& operator=(const EphemeralKey&) = delete;

  std::string public_key() const { return {public_.begin(), public_.end()}; }

  /// Returns the keys of the session, or nullopt if `peers_key` is not a usable public key.
  std::optional<Cipher::Keys> exchange(std::string_view peers_key, Role role) const;

 private:
  RawKey public_{};
  RawKey secret_{};
};

/// The team's long-term keys, which are those of ZeroMQ's CURVE. They authenticate handshakes, by
/// libsodium's crypto_box.
class Keyring {
 public:
  /// Throws std::runtime_error if a key is not 40 characters of Z85.
  explicit Keyring(const Credentials& credentials);

  bool has_keys() const { return !public_keys_.empty(); }
  /// Returns this process's public key, or an empty string if the team has no keys.
  const std::string& public_key() const { return public_key_; }
  /// Returns the member that has this public key, or nullopt.
  std::optional<MemberId> holder_of(std::string_view public_key) const;

  /// Returns `text` in a form that only this process or `peer` could have made, or can read.
  std::string box(MemberId peer, std::string_view text);
  /// Returns the text that `peer` boxed, or nullopt if the bytes are anything else.
  std::optional<std::string> unbox(MemberId peer, std::string_view bytes);

 private:
  const RawKey& shared_key(MemberId peer);

  RawKey secret_{};
  std::string public_key_;
  std::vector<RawKey> public_keys_;
  /// Each costs a scalar multiplication, so it is computed once, when first needed.
  std::map<MemberId, RawKey> shared_keys_;
};

}  // namespace covey::net
