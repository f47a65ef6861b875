#include "common/net/datagram/cipher.h"

#include <google/protobuf/io/coded_stream.h>
#include <isa-l/crc.h>
#include <sodium.h>

#include <algorithm>
#include <boost/endian/conversion.hpp>
#include <span>
#include <stdexcept>

namespace covey::net {
namespace {

using google::protobuf::io::CodedInputStream;
using google::protobuf::io::CodedOutputStream;
using Nonce = std::array<unsigned char, crypto_aead_chacha20poly1305_ietf_NPUBBYTES>;

constexpr std::size_t kTagBytes = crypto_aead_chacha20poly1305_ietf_ABYTES;
constexpr std::size_t kChecksumBytes = sizeof(std::uint16_t);
constexpr SessionId kSessionBit = SessionId{1} << 31U;
/// A number below this takes at most 6 bytes. A link would need centuries to reach it.
constexpr std::uint64_t kNumberLimit = std::uint64_t{1} << 42U;

const unsigned char* raw(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

unsigned char* raw_at(std::string& bytes, std::size_t offset) {
  return reinterpret_cast<unsigned char*>(bytes.data()) + offset;
}

void require_sodium() {
  if (sodium_init() < 0) throw std::runtime_error("libsodium cannot start");
}

Nonce nonce_of(std::uint64_t number) {
  Nonce nonce{};
  boost::endian::store_little_u64(nonce.data(), number);
  return nonce;
}

/// Returns the bytes followed by their checksum, with which a cut datagram is noticed.
std::string with_checksum(std::string bytes) {
  const std::size_t size = bytes.size();
  bytes.resize(size + kChecksumBytes);
  boost::endian::store_big_u16(raw_at(bytes, size), crc16_t10dif(UINT16_MAX, raw(bytes), size));
  return bytes;
}

/// Undoes with_checksum(). Returns nullopt if the checksum is wrong.
std::optional<std::string> without_checksum(std::string_view bytes) {
  if (bytes.size() < kChecksumBytes) return std::nullopt;
  const std::size_t size = bytes.size() - kChecksumBytes;
  if (boost::endian::load_big_u16(raw(bytes) + size) != crc16_t10dif(UINT16_MAX, raw(bytes), size))
    return std::nullopt;
  return std::string(bytes.substr(0, size));
}

RawKey raw_key_of(const std::string& text) {
  const std::optional<std::string> bytes = decode_key(text);
  if (!bytes) throw std::runtime_error("a key is not 40 characters of Z85");
  RawKey key{};
  std::ranges::copy(*bytes, key.begin());
  return key;
}

}  // namespace

std::uint64_t random_word() {
  require_sodium();
  std::uint64_t word = 0;
  randombytes_buf(&word, sizeof word);
  return word;
}

SessionId new_session_id() { return static_cast<SessionId>(random_word()) | kSessionBit; }

std::string encode_session_id(SessionId id) {
  std::string bytes(kSessionIdBytes, '\0');
  boost::endian::store_big_u32(raw_at(bytes, 0), id);
  return bytes;
}

std::optional<SessionId> decode_session_id(std::string_view bytes) {
  if (bytes.size() < kSessionIdBytes) return std::nullopt;
  const SessionId id = boost::endian::load_big_u32(raw(bytes));
  return (id & kSessionBit) != 0 ? std::optional(id) : std::nullopt;
}

std::string Cipher::seal(std::uint64_t number, std::string_view frame) const {
  std::string datagram = encode_session_id(peers_id_);
  const std::size_t header = kSessionIdBytes + CodedOutputStream::VarintSize64(number);
  datagram.resize(header);
  CodedOutputStream::WriteVarint64ToArray(number, raw_at(datagram, kSessionIdBytes));
  if (!keys_) return with_checksum(datagram.append(frame));
  datagram.resize(header + frame.size() + kTagBytes);
  crypto_aead_chacha20poly1305_ietf_encrypt(raw_at(datagram, header), nullptr, raw(frame),
                                            frame.size(), raw(datagram), header, nullptr,
                                            nonce_of(number).data(), keys_->sending.data());
  return datagram;
}

std::optional<Cipher::Opened> Cipher::open(std::string_view datagram) const {
  Opened opened;
  CodedInputStream input(raw(datagram), static_cast<int>(datagram.size()));
  if (!input.Skip(kSessionIdBytes) || !input.ReadVarint64(&opened.number) ||
      opened.number >= kNumberLimit) {
    return std::nullopt;
  }
  const auto header = static_cast<std::size_t>(input.CurrentPosition());
  if (datagram.size() < header + (keys_ ? kTagBytes : kChecksumBytes)) return std::nullopt;
  if (!keys_) {
    const std::optional<std::string> checked_bytes = without_checksum(datagram);
    if (!checked_bytes) return std::nullopt;
    opened.frame = checked_bytes->substr(header);
    return opened;
  }
  opened.frame.resize(datagram.size() - header - kTagBytes);
  if (crypto_aead_chacha20poly1305_ietf_decrypt(
          raw_at(opened.frame, 0), nullptr, nullptr, raw(datagram) + header,
          datagram.size() - header, raw(datagram), header, nonce_of(opened.number).data(),
          keys_->receiving.data()) != 0) {
    return std::nullopt;
  }
  return opened;
}

EphemeralKey::EphemeralKey() {
  require_sodium();
  crypto_kx_keypair(public_.data(), secret_.data());
}

EphemeralKey::~EphemeralKey() { sodium_memzero(secret_.data(), secret_.size()); }

std::optional<Cipher::Keys> EphemeralKey::exchange(std::string_view peers_key, Role role) const {
  const auto derive =
      role == Role::kCaller ? crypto_kx_client_session_keys : crypto_kx_server_session_keys;
  Cipher::Keys keys;
  if (peers_key.size() != kRawKeyBytes ||
      derive(keys.receiving.data(), keys.sending.data(), public_.data(), secret_.data(),
             raw(peers_key)) != 0) {
    return std::nullopt;
  }
  return keys;
}

Keyring::Keyring(const Credentials& credentials) {
  if (!credentials.are_given()) return;
  require_sodium();
  secret_ = raw_key_of(credentials.secret_key);
  public_key_.resize(kRawKeyBytes);
  crypto_scalarmult_base(raw_at(public_key_, 0), secret_.data());
  for (const std::string& key : credentials.public_keys) public_keys_.push_back(raw_key_of(key));
}

std::optional<MemberId> Keyring::holder_of(std::string_view public_key) const {
  const auto found = std::ranges::find_if(public_keys_, [&](const RawKey& key) {
    return std::ranges::equal(key, std::span(raw(public_key), public_key.size()));
  });
  if (found == public_keys_.end()) return std::nullopt;
  return static_cast<MemberId>(found - public_keys_.begin());
}

const RawKey& Keyring::shared_key(MemberId peer) {
  const auto [entry, is_new] = shared_keys_.try_emplace(peer);
  RawKey& key = entry->second;
  // A listed key that is unusable must not yield a shared key that anyone could guess.
  if (is_new && crypto_box_beforenm(key.data(), public_keys_.at(peer).data(), secret_.data()) != 0)
    randombytes_buf(key.data(), key.size());
  return key;
}

std::string Keyring::box(MemberId peer, std::string_view text) {
  if (!has_keys()) return with_checksum(std::string(text));
  std::string bytes(crypto_box_NONCEBYTES + crypto_box_MACBYTES + text.size(), '\0');
  randombytes_buf(bytes.data(), crypto_box_NONCEBYTES);
  crypto_box_easy_afternm(raw_at(bytes, crypto_box_NONCEBYTES), raw(text), text.size(), raw(bytes),
                          shared_key(peer).data());
  return bytes;
}

std::optional<std::string> Keyring::unbox(MemberId peer, std::string_view bytes) {
  if (!has_keys()) return without_checksum(bytes);
  if (bytes.size() < crypto_box_NONCEBYTES + crypto_box_MACBYTES) return std::nullopt;
  const std::string_view sealed = bytes.substr(crypto_box_NONCEBYTES);
  std::string text(sealed.size() - crypto_box_MACBYTES, '\0');
  if (crypto_box_open_easy_afternm(raw_at(text, 0), raw(sealed), sealed.size(), raw(bytes),
                                   shared_key(peer).data()) != 0) {
    return std::nullopt;
  }
  return text;
}

}  // namespace covey::net
