#pragma once

#include <string>
#include <vector>

namespace covey::net {

/// The keys for ZeroMQ's CURVE encryption, each as 40 characters of Z85.
struct Credentials {
  /// This process's secret key.
  std::string secret_key;
  /// Every member's public key, by member id. If empty, nothing is encrypted or authenticated.
  std::vector<std::string> public_keys;

  bool are_given() const { return !public_keys.empty(); }
};

}  // namespace covey::net
