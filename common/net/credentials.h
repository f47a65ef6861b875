#pragma once

#include <string>
#include <vector>

namespace covey::net {

/// CURVE keys, each as 40 characters of Z85.
struct Credentials {
  /// This process's own.
  std::string secret_key;
  /// Of every member, by rank. Without them nothing is encrypted or authenticated.
  std::vector<std::string> public_keys;

  bool are_given() const { return !public_keys.empty(); }
};

}  // namespace covey::net
