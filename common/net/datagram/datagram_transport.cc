#include "common/net/datagram/datagram_transport.h"

#include <variant>

namespace covey::net {

DatagramTransport::DatagramTransport(Node& node, const Credentials& credentials, Describe describe)
    : node_(node), keyring_(credentials), describe_(std::move(describe)) {}

DatagramPeer& DatagramTransport::peer(MemberId id) {
  return peers_.try_emplace(id, node_, id, keyring_, process_).first->second;
}

std::optional<Packet> DatagramTransport::poll(MemberId id, Seconds now) {
  DatagramPeer& polled = peer(id);
  const SessionId last_call = polled.sessions().call_id();
  std::optional<Packet> datagram = polled.poll(now);
  if (polled.sessions().call_id() != last_call) index(polled.sessions().call_id(), id);
  return datagram;
}

/// Adds a session id to `owners_`, and now and then removes those that are no longer in use.
void DatagramTransport::index(SessionId id, MemberId owner) {
  constexpr std::size_t kMaxIdsPerPeer = 32;
  owners_[id] = owner;
  if (owners_.size() <= kMaxIdsPerPeer * peers_.size()) return;
  std::erase_if(
      owners_, [&](const auto& entry) { return !peer(entry.second).sessions().owns(entry.first); });
}

std::optional<std::string> DatagramTransport::receive(std::string_view datagram, const Route& from,
                                                      Seconds now) {
  bool is_accepted = false;
  if (datagram.size() <= kMaxDatagramBytes && from.remote.port != 0) {
    if (const std::optional<SessionId> id = decode_session_id(datagram)) {
      is_accepted = receive_in_session(*id, datagram, from, now);
    } else if (const std::optional<SessionId> answered = welcomed_session(datagram)) {
      is_accepted = receive_welcome(*answered, datagram, from, now);
    } else if (keyring_.has_keys() || !from.is_roaming) {
      // Without keys, a member takes calls only at the address that its user chose.
      return receive_hello(datagram, from, now);
    }
  }
  if (!is_accepted) node_.ledger().reject();
  return std::nullopt;
}

bool DatagramTransport::receive_in_session(SessionId id, std::string_view datagram,
                                           const Route& from, Seconds now) {
  const auto owner = owners_.find(id);
  if (owner == owners_.end() || !peer(owner->second).receive_datagram(id, datagram, from, now))
    return false;
  peers_to_poll_.insert(owner->second);
  return true;
}

bool DatagramTransport::receive_welcome(SessionId id, std::string_view datagram, const Route& from,
                                        Seconds now) {
  const auto owner = owners_.find(id);
  if (owner == owners_.end()) return false;
  const std::optional<Handshake> welcome = decode_welcome(datagram, owner->second, keyring_);
  if (!welcome) return false;
  peer(owner->second).receive_welcome(*welcome, from, datagram.size(), now);
  peers_to_poll_.insert(owner->second);
  return true;
}

std::optional<std::string> DatagramTransport::receive_hello(std::string_view datagram,
                                                            const Route& from, Seconds now) {
  const std::variant<Hello, Refusal> decoded = decode_hello(datagram, keyring_);
  if (const Refusal* refusal = std::get_if<Refusal>(&decoded)) {
    refusal->empty() ? node_.ledger().reject()
                     : node_.refuse_caller(from.remote.host_text(), *refusal, now);
    return std::nullopt;
  }
  const auto& hello = std::get<Hello>(decoded);
  const MemberId caller = hello.handshake.greeting.from;
  if (caller == kStatusClient) return answer_status_client(hello, datagram.size(), now);
  if (hello.key_holder != caller) {
    node_.ledger().reject();
  } else if (node_.admit_caller(hello.handshake.greeting)) {
    if (const auto id = peer(caller).receive_hello(hello.handshake, from, datagram.size(), now))
      index(*id, caller);
    peers_to_poll_.insert(caller);
  }
  return std::nullopt;
}

/// A status client may hold any member's key. Its answer is never longer than its query.
std::optional<std::string> DatagramTransport::answer_status_client(const Hello& hello,
                                                                   std::size_t bytes, Seconds now) {
  // A query can be replayed, and an answer takes time in proportion to the team's size.
  constexpr Seconds kMinStatusInterval{0.02};
  if (now < last_status_ + kMinStatusInterval) return std::nullopt;
  last_status_ = now;
  Handshake welcome{.greeting = node_.greeting(kStatusClient),
                    .session = hello.handshake.session,
                    .answers = hello.handshake.session};
  const bool is_welcome = describe_ && hello.handshake.greeting.team_id == welcome.greeting.team_id;
  if (const auto status = is_welcome ? describe_(kMaxDatagramStatusBytes) : std::nullopt) {
    welcome.status = *status;
    std::string answer = encode_welcome(welcome, hello.key_holder, keyring_);
    if (answer.size() <= bytes) return answer;
  }
  node_.ledger().reject();
  return std::nullopt;
}

void DatagramTransport::note_undeliverable(std::string_view start, std::errc error, Seconds now) {
  for (auto& [id, each] : peers_) {
    const std::optional<std::errc> before = each.error();
    each.note_undeliverable(start, error, now);
    if (each.error() != before) peers_to_poll_.insert(id);
  }
}

}  // namespace covey::net
