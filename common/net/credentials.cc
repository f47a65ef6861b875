#include "common/net/credentials.h"

#include <fmt/format.h>
#include <zmq.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>

namespace covey::net {
namespace {

bool is_z85(unsigned char character) {
  return std::isalnum(character) != 0 ||
         std::string_view(".-:+=^!/*?&<>()[]{}@%$#").find(character) != std::string_view::npos;
}

}  // namespace

std::string encode_key(std::string_view bytes) {
  std::array<char, kKeyCharacters + 1> text{};
  if (bytes.size() == kRawKeyBytes)
    zmq_z85_encode(text.data(), reinterpret_cast<const std::uint8_t*>(bytes.data()), kRawKeyBytes);
  return text.data();
}

std::optional<std::string> decode_key(const std::string& text) {
  std::string bytes(kRawKeyBytes, '\0');
  // Decoding fails on a group of five characters whose value does not fit in four bytes.
  if (text.size() != kKeyCharacters || !std::ranges::all_of(text, is_z85) ||
      zmq_z85_decode(reinterpret_cast<std::uint8_t*>(bytes.data()), text.c_str()) == nullptr) {
    return std::nullopt;
  }
  return bytes;
}

std::string unlisted_key(std::string_view bytes) {
  return fmt::format("its key {} is not in the team file", encode_key(bytes));
}

}  // namespace covey::net
