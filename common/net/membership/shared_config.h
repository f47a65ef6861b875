#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace covey::net {

/// The settings that all members of a team must agree on, as names and values. A greeting carries
/// their digest; members whose digests differ exchange the full list, to tell their users what is
/// wrong.
class SharedConfig {
 public:
  using List = std::vector<std::pair<std::string, std::string>>;

  SharedConfig() : SharedConfig(List()) {}
  explicit SharedConfig(List list);

  const std::string& encoded() const { return encoded_; }
  std::uint32_t digest() const { return digest_; }

  /// Describes the first difference from a peer's encoded() configuration, as in "gap is 0.01 there
  /// and 1e-05 here". Returns nullopt if there is none, or `theirs` is malformed.
  std::optional<std::string> difference(std::string_view theirs) const;

 private:
  List list_;
  std::string encoded_;
  std::uint32_t digest_;
};

}  // namespace covey::net
