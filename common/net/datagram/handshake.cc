#include "common/net/datagram/handshake.h"

#include <algorithm>
#include <utility>

#include "common/net/datagram/frame.h"
#include "covey/v1/datagram.pb.h"

namespace covey::net {
namespace {

constexpr char kPlainHelloKind = 0;
constexpr char kKeyedHelloKind = 1;
constexpr char kWelcomeKind = 2;

/// The longest that a welcome can be, in a team without keys and with them.
constexpr std::size_t kMaxPlainWelcomeBytes = 64;
constexpr std::size_t kMaxKeyedWelcomeBytes = 136;
constexpr std::size_t kStatusQueryBytes = kMaxDatagramBytes - 1;

v1::Handshake wire_of(const Handshake& handshake) {
  v1::Handshake wire;
  wire.set_greeting(encode(handshake.greeting));
  wire.set_process(handshake.process);
  wire.set_session(handshake.session);
  wire.set_ephemeral_key(handshake.ephemeral_key);
  wire.set_answers(handshake.answers);
  wire.set_status(handshake.status);
  return wire;
}

std::optional<Handshake> parse_handshake(const std::string& text) {
  v1::Handshake wire;
  if (!wire.ParseFromString(text)) return std::nullopt;
  const std::optional<Greeting> greeting = decode_greeting(wire.greeting());
  if (!greeting || !decode_session_id(encode_session_id(wire.session()))) return std::nullopt;
  return Handshake{*greeting,      wire.process(), wire.session(), wire.ephemeral_key(),
                   wire.answers(), wire.status()};
}

}  // namespace

std::string encode_hello(const Handshake& hello, Keyring& keyring) {
  v1::Handshake wire = wire_of(hello);
  const auto datagram = [&] {
    return (keyring.has_keys() ? kKeyedHelloKind : kPlainHelloKind) + keyring.public_key() +
           keyring.box(hello.greeting.to, wire.SerializeAsString());
  };
  const std::size_t wanted = hello.greeting.from == kStatusClient ? kStatusQueryBytes
                             : keyring.has_keys()                 ? kMaxKeyedWelcomeBytes
                                                                  : kMaxPlainWelcomeBytes;
  // The padding's own tag and length take two or three bytes.
  if (const std::size_t size = datagram().size(); size < wanted)
    wire.set_padding(std::string(std::max(wanted, size + 3) - size - 2, '\0'));
  return datagram();
}

std::string encode_welcome(const Handshake& welcome, MemberId caller, Keyring& keyring) {
  return kWelcomeKind + encode_session_id(welcome.answers) +
         keyring.box(caller, wire_of(welcome).SerializeAsString());
}

std::variant<Hello, Refusal> decode_hello(std::string_view datagram, Keyring& keyring) {
  if (datagram.size() < kMaxPlainWelcomeBytes) return Refusal();
  const char kind = datagram.front();
  datagram.remove_prefix(1);
  if (kind != kPlainHelloKind && kind != kKeyedHelloKind) return Refusal();
  if (kind == kPlainHelloKind && keyring.has_keys()) return Refusal("it has no key");
  if (kind == kKeyedHelloKind && !keyring.has_keys())
    return Refusal("it has a key, and the team file here lists none");

  std::optional<MemberId> holder;
  if (keyring.has_keys()) {
    const std::string_view key = datagram.substr(0, kRawKeyBytes);
    holder = keyring.holder_of(key);
    if (!holder) return unlisted_key(key);
    datagram.remove_prefix(kRawKeyBytes);
  }
  const std::optional<std::string> text = keyring.unbox(holder.value_or(0), datagram);
  if (!text && holder)
    return Refusal("its hello is forged, damaged, or meant for a member with another key");
  std::optional<Handshake> hello = text ? parse_handshake(*text) : std::nullopt;
  if (!hello || hello->answers != 0) return Refusal();
  const MemberId key_holder = holder.value_or(hello->greeting.from);
  return Hello{std::move(*hello), key_holder};
}

std::optional<SessionId> welcomed_session(std::string_view datagram) {
  if (!datagram.starts_with(kWelcomeKind)) return std::nullopt;
  return decode_session_id(datagram.substr(1));
}

std::optional<Handshake> decode_welcome(std::string_view datagram, MemberId callee,
                                        Keyring& keyring) {
  const std::optional<SessionId> answered = welcomed_session(datagram);
  if (!answered) return std::nullopt;
  const std::optional<std::string> text =
      keyring.unbox(callee, datagram.substr(1 + kSessionIdBytes));
  std::optional<Handshake> welcome = text ? parse_handshake(*text) : std::nullopt;
  if (!welcome || welcome->answers != *answered || welcome->greeting.from != callee)
    return std::nullopt;
  return welcome;
}

}  // namespace covey::net
