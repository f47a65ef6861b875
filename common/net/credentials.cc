#include "common/net/credentials.h"

#include <fmt/format.h>
#include <zmq.h>

#include <array>
#include <cstdint>

namespace covey::net {
namespace {

constexpr std::size_t kKeyCharacters = 40;

}  // namespace

std::string encode_key(std::string_view bytes) {
  std::array<char, kKeyCharacters + 1> text{};
  if (bytes.size() == kRawKeyBytes)
    zmq_z85_encode(text.data(), reinterpret_cast<const std::uint8_t*>(bytes.data()), kRawKeyBytes);
  return text.data();
}

std::optional<std::string> decode_key(const std::string& text) {
  std::string bytes(kRawKeyBytes, '\0');
  if (text.size() != kKeyCharacters ||
      zmq_z85_decode(reinterpret_cast<std::uint8_t*>(bytes.data()), text.c_str()) == nullptr) {
    return std::nullopt;
  }
  return bytes;
}

std::string unlisted_key(std::string_view bytes) {
  return fmt::format("its key {} is not in the team file", encode_key(bytes));
}

}  // namespace covey::net
