#include "common/net/tcp/tcp_transport.h"

#include <cerrno>
#include <stdexcept>

namespace covey::net {
namespace {

/// The host releases its mutex after this many packets, so that other threads can read and send.
constexpr int kPacketsPerBatch = 32;

Listener open_listener(zmq::context_t& context, const Address& address, int listen_fd,
                       const Credentials& credentials) {
  try {
    return {context, address, listen_fd, credentials};
  } catch (const zmq::error_t& error) {
    throw std::runtime_error(error.num() == ENODEV ? "no such interface" : error.what());
  }
}

}  // namespace

TcpTransport::TcpTransport(Node& node, const Address& address, int listen_fd,
                           const Credentials& credentials, Hooks hooks)
    : node_(node),
      credentials_(credentials),
      hooks_(std::move(hooks)),
      context_(1, ZMQ_MAX_SOCKETS_DFLT + kSocketsPerDialler * static_cast<int>(node.size())),
      authenticator_(credentials.are_given()
                         ? std::make_optional<Authenticator>(context_, credentials)
                         : std::nullopt),
      listener_(open_listener(context_, address, listen_fd, credentials)) {
  hooks_.watch(listener_.descriptor(), [this](Seconds now) {
    // The descriptor also shows that a connection which was full has room again.
    for (const auto& [id, each] : peers_) {
      if (each.has_unsent_reply()) peers_to_poll_.insert(id);
    }
    return read_listener(now);
  });
  if (!authenticator_) return;
  hooks_.watch(authenticator_->descriptor(), [this](Seconds now) {
    for (const auto& [host, key] : authenticator_->serve())
      node_.refuse_caller(host, unlisted_key(key), now);
    return false;
  });
}

TcpPeer* TcpTransport::find(MemberId id) {
  const auto found = peers_.find(id);
  return found != peers_.end() ? &found->second : nullptr;
}

TcpPeer& TcpTransport::peer(MemberId id) {
  if (TcpPeer* known = find(id)) return *known;
  TcpPeer& added =
      peers_.try_emplace(id, node_, id, context_, listener_, credentials_).first->second;
  for (const int descriptor : {added.dialler().descriptor(), added.dialler().events_descriptor()}) {
    hooks_.watch(descriptor, [this, &added, id](Seconds now) {
      added.serve(now);
      peers_to_poll_.insert(id);
      return false;
    });
  }
  return added;
}

void TcpTransport::settle(Seconds now) {
  for (auto& [id, each] : peers_) each.serve(now);
}

bool TcpTransport::read_listener(Seconds now) {
  for (int count = 0; count < kPacketsPerBatch; ++count) {
    std::optional<Listener::Incoming> incoming = listener_.receive();
    if (!incoming) return false;
    accept(*incoming, now);
  }
  return true;
}

/// With keys, a sender must hold the key of the member that it claims to be. A status client may
/// hold any member's key.
void TcpTransport::accept(Listener::Incoming& incoming, Seconds now) {
  const std::optional<Greeting> greeting = decode_greeting(incoming.greeting.to_string_view());
  if (!greeting || (authenticator_ && !incoming.key_holder)) return node_.ledger().reject();
  if (greeting->from == kStatusClient && greeting->team_id == node_.greeting(0).team_id &&
      hooks_.describe) {
    listener_.reply(incoming.greeting.to_string_view(), "", hooks_.describe());
    return;
  }
  if (authenticator_ && incoming.key_holder != greeting->from) return node_.ledger().reject();
  if (node_.admit_caller(*greeting)) peer(greeting->from).receive(incoming, *greeting, now);
}

}  // namespace covey::net
