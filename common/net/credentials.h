#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/framing.h"

namespace covey::net {

/// The Curve25519 keys that both transports use, each as 40 characters of Z85.
struct Credentials {
  /// This process's secret key.
  std::string secret_key;
  /// Every member's public key, by member id. If empty, nothing is encrypted or authenticated.
  std::vector<std::string> public_keys;

  bool are_given() const { return !public_keys.empty(); }
  Framing tcp_framing() const { return are_given() ? Framing::kCurve : Framing::kZeroMq; }
};

inline constexpr std::size_t kRawKeyBytes = 32;
inline constexpr std::size_t kKeyCharacters = 40;

/// Returns the Z85 text of a key's 32 bytes, or an empty string if there are not 32.
std::string encode_key(std::string_view bytes);
/// Returns the 32 bytes of a key, or nullopt unless `text` is 40 characters of Z85.
std::optional<std::string> decode_key(const std::string& text);

/// Returns the reason to give for refusing a caller that has the public key with these bytes.
std::string unlisted_key(std::string_view bytes);

}  // namespace covey::net
