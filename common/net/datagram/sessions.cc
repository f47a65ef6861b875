#include "common/net/datagram/sessions.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// How many pending sessions, confirmed sessions and retired processes are each kept for a peer.
constexpr std::size_t kMaxKept = 8;

template <class Item>
Item& keep(Item item, std::deque<Item>& items) {
  if (items.size() == kMaxKept) items.pop_front();
  return items.emplace_back(std::move(item));
}

/// Returns the session's cipher, or nullopt if the team has keys and the peer's is unusable.
std::optional<Cipher> cipher_for(const Handshake& peers, const EphemeralKey* key,
                                 EphemeralKey::Role role) {
  if (key == nullptr) return Cipher(peers.session, std::nullopt);
  const std::optional<Cipher::Keys> keys = key->exchange(peers.ephemeral_key, role);
  return keys ? std::optional(Cipher(peers.session, keys)) : std::nullopt;
}

}  // namespace

const DatagramSession* DatagramSessions::find(SessionId id) const {
  for (const DatagramSession& session : confirmed_) {
    if (session.id == id) return &session;
  }
  for (const Pending& pending : pending_) {
    if (pending.session.id == id) return &pending.session;
  }
  return nullptr;
}

bool DatagramSessions::is_retired(std::uint64_t process) const {
  return std::ranges::count(retired_, process) > 0;
}

const std::string& DatagramSessions::hello(const Greeting& greeting) {
  if (call_.is_open && call_.greeting == greeting) return call_.hello;
  call_ = {.id = new_session_id(), .is_open = true, .greeting = greeting};
  Handshake hello{.greeting = greeting, .process = process_, .session = call_.id};
  if (keyring_.has_keys()) {
    call_.key = std::make_unique<EphemeralKey>();
    hello.ephemeral_key = call_.key->public_key();
  }
  return call_.hello = encode_hello(hello, keyring_);
}

bool DatagramSessions::is_start_of_hello(std::string_view start) const {
  constexpr std::size_t kMinQuotedBytes = 48;
  return start.size() >= kMinQuotedBytes && call_.hello.starts_with(start);
}

bool DatagramSessions::accept_welcome(const Handshake& welcome) {
  if (!call_.is_open || welcome.answers != call_.id) return false;
  if (is_retired(welcome.process)) {
    // The process that displaced it was a second one with the same name. This one still has its
    // half of a link that is gone here, and drops that only if it meets what seems a new process.
    process_ = random_word();
    retired_.clear();
    confirmed_.clear();
    pending_.clear();
    close_call();
    return false;
  }
  const std::optional<Cipher> cipher =
      cipher_for(welcome, call_.key.get(), EphemeralKey::Role::kCaller);
  if (cipher) add_confirmed({call_.id, *cipher, call_.greeting, welcome.greeting, welcome.process});
  return cipher.has_value();
}

std::optional<DatagramSessions::Answer> DatagramSessions::answer(const Handshake& hello,
                                                                 const Greeting& greeting,
                                                                 const Route& from) {
  const auto is_its = [&](const DatagramSession& session) {
    return session.peers_process == hello.process && session.cipher.peers_id() == hello.session;
  };
  if (is_retired(hello.process) || std::ranges::any_of(confirmed_, is_its)) return std::nullopt;
  if (const auto known = std::ranges::find_if(pending_, is_its, &Pending::session);
      known != pending_.end()) {
    if (known->only_route && known->only_route->remote != from.remote) known->only_route.reset();
    return Answer{known->session.id, known->welcome};
  }

  const auto key = keyring_.has_keys() ? std::make_unique<EphemeralKey>() : nullptr;
  const std::optional<Cipher> cipher = cipher_for(hello, key.get(), EphemeralKey::Role::kCallee);
  if (!cipher) return std::nullopt;
  const Handshake welcome{.greeting = greeting,
                          .process = process_,
                          .session = new_session_id(),
                          .ephemeral_key = key ? key->public_key() : "",
                          .answers = hello.session};
  const DatagramSession session{welcome.session, *cipher, greeting, hello.greeting, hello.process};
  const Pending& added =
      keep({session, encode_welcome(welcome, greeting.to, keyring_), from}, pending_);
  return Answer{session.id, added.welcome};
}

std::optional<Route> DatagramSessions::confirm(SessionId id) {
  const auto found = std::ranges::find(pending_, id, &Pending::id);
  const Pending pending = std::move(*found);
  pending_.erase(found);
  add_confirmed(pending.session);
  return pending.only_route;
}

/// Makes the session current. Nothing is kept of the peer's other processes, so that their late
/// datagrams cannot displace this one.
void DatagramSessions::add_confirmed(const DatagramSession& session) {
  if (current() != nullptr && current()->peers_process != session.peers_process) {
    keep(current()->peers_process, retired_);
    confirmed_.clear();
  }
  std::erase_if(pending_, [&](const Pending& pending) {
    return pending.session.peers_process != session.peers_process;
  });
  keep(session, confirmed_);
  close_call();
}

void DatagramSessions::close_call() {
  call_.is_open = false;
  call_.key.reset();
}

}  // namespace covey::net
