#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace covey::net {

/// What all members of a team must agree on, as names and values. A greeting carries the digest;
/// members whose digests differ swap the whole, to tell their users what is wrong.
class Terms {
 public:
  using List = std::vector<std::pair<std::string, std::string>>;

  Terms() : Terms(List()) {}
  explicit Terms(List list);

  const std::string& encoded() const { return encoded_; }
  std::uint32_t digest() const { return digest_; }

  /// The first difference, as in "gap is 0.01 there and 1e-05 here". Nothing if there is none, or
  /// the bytes are malformed.
  std::optional<std::string> difference(std::string_view theirs) const;

 private:
  List list_;
  std::string encoded_;
  std::uint32_t digest_;
};

}  // namespace covey::net
