#include "tests/fuzz/datagrams.h"

#include <algorithm>
#include <cstdint>

#include "tests/net/datagram_pair.h"

namespace covey {
namespace {

using net::DatagramPair;

/// What is done to a datagram's bytes before they are sent.
enum class Wrapping : std::uint8_t { kNone, kFrame, kHello, kWelcome, kCount };

/// Removes and returns up to `count` bytes.
std::string_view take_bytes(std::string_view& input, std::size_t count) {
  const std::string_view taken = input.substr(0, count);
  input.remove_prefix(taken.size());
  return taken;
}

unsigned take_number(std::string_view& input, std::size_t bytes) {
  unsigned number = 0;
  for (const char byte : take_bytes(input, bytes))
    number = number << 8U | static_cast<unsigned char>(byte);
  return number;
}

/// A datagram has a byte for its wrapping, its source and the time after it, two for its number and
/// two for its length.
std::string described(Wrapping wrapping, unsigned number, const std::string& bytes) {
  const auto byte = [](std::size_t value) { return static_cast<char>(value); };
  return std::string{byte(static_cast<std::size_t>(wrapping) | 16U), byte(number >> 8U),
                     byte(number), byte(bytes.size() >> 8U), byte(bytes.size())} +
         bytes;
}

std::string wrap(Wrapping wrapping, unsigned number, std::string_view bytes, DatagramPair& pair,
                 net::Keyring& keyring) {
  const net::DatagramSession* session = pair.link_of(1).sessions().current();
  const std::string call = net::encode_session_id(pair.link_of(0).sessions().call_id());
  switch (wrapping) {
    case Wrapping::kFrame:
      return session != nullptr ? session->cipher.seal(number, bytes) : "";
    case Wrapping::kHello:
      return static_cast<char>(keyring.has_keys()) + keyring.public_key() + keyring.box(0, bytes);
    case Wrapping::kWelcome:
      return '\2' + call + keyring.box(0, bytes);
    default:
      return std::string(bytes);
  }
}

}  // namespace

void hear_datagrams(std::string_view input) {
  const bool has_keys = take_number(input, 1) % 8 == 1;
  DatagramPair pair({}, has_keys);
  net::Keyring keyring(has_keys ? net::test_credentials(1) : net::Credentials());
  pair.converse(1, 10);
  pair.wire = [](const DatagramPair::Datagram& /*datagram*/) {
    return std::vector<net::Seconds>();
  };
  pair.send(0, std::string(5000, 'x'));
  for (int count = 0; !input.empty() && count < 64; ++count) {
    const unsigned how = take_number(input, 1);
    const unsigned number = take_number(input, 2);
    const std::string_view bytes = take_bytes(input, take_number(input, 2));
    const auto wrapping = static_cast<Wrapping>(how % static_cast<unsigned>(Wrapping::kCount));
    pair.inject(0, wrap(wrapping, number, bytes, pair, keyring),
                net::endpoint_number(1 + static_cast<int>(how >> 2U & 1U)));
    const unsigned wait = how >> 4U;
    pair.run_for(net::Seconds(0.002 * wait * wait));
  }
}

std::vector<std::string> genuine_datagram_inputs() {
  using net::Frame;
  const auto chunk =
      std::make_shared<net::Chunk>(net::Chunk{.sequence = 2, .payload = std::string(1300, 'y')});
  const net::BlockEncoder block(encode(net::Envelope{.chunk = chunk}));
  const auto shard = [&](std::uint32_t index) {
    return Frame{.shard = net::Shard{2, index, block.shape().block_bytes, block.shard(index)}};
  };
  const std::string value = encode(net::Envelope{.value = net::Value{1, 2, {3, "value"}}});
  std::string frames;
  unsigned number = 30;
  for (const Frame& frame :
       {Frame{.wants_ack = true}, shard(7), shard(0), Frame{.ack = {12, "\5", net::Seconds(0.001)}},
        Frame{.shard = net::Shard{0, 0, value.size(), value}, .forget_below = 20},
        Frame{.is_goodbye = true}}) {
    frames += described(Wrapping::kFrame, number += 2, encode(frame));
  }

  // Without keys, a handshake is its text between a heading and a checksum.
  net::Keyring plain{net::Credentials()};
  std::vector<std::string> inputs;
  for (const MemberId from : {MemberId{1}, net::kStatusClient}) {
    const net::Handshake hello{.greeting = {.team_id = UINT64_MAX, .from = from, .incarnation = 9},
                               .process = 1,
                               .session = 1U << 31U,
                               .ephemeral_key = std::string(net::kRawKeyBytes, 'k')};
    const std::string datagram = encode_hello(hello, plain);
    const std::string text = datagram.substr(1, datagram.size() - 3);
    for (const char has_keys : {'\0', '\1'}) {
      inputs.push_back(has_keys + described(Wrapping::kHello, 0, text) + frames);
      inputs.push_back(has_keys + described(Wrapping::kWelcome, 0, text) +
                       described(Wrapping::kNone, 0, datagram));
    }
  }
  return inputs;
}

}  // namespace covey
