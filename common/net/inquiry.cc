#include "common/net/inquiry.h"

#include <algorithm>
#include <chrono>
#include <deque>
#include <thread>
#include <utility>

#include "common/net/datagram/handshake.h"
#include "common/net/datagram/udp_sockets.h"
#include "common/net/resolver.h"
#include "common/net/tcp/sockets.h"

namespace covey::net {
namespace {

constexpr Seconds kPollInterval{0.005};
/// A query and its answer must both get through, so on a lossy link it takes many.
constexpr Seconds kQueryInterval{0.1};
/// How long datagrams are tried alone. A member that answers them is spared a TCP connection.
constexpr Seconds kTcpDelay{0.3};
/// How long ZeroMQ waits for one of several addresses to answer.
constexpr Seconds kDialTimeout{0.7};

/// The attempts to get one member's status.
struct StatusQuery {
  StatusQuery(const Address& address, const Greeting& greeting)
      : resolver(address), hello{.greeting = greeting, .session = new_session_id()} {}

  Resolver resolver;
  Handshake hello;
  Seconds next_datagram{0};
  std::optional<Dialler> dialler;
  std::size_t dials = 0;
  Seconds dialled_at{0};
  bool has_asked = false;
  std::optional<std::string> answer;
};

class StatusClient {
 public:
  StatusClient(const std::vector<Address>& addresses, const Credentials& credentials,
               std::uint64_t team_id, TransportChoice transport)
      : credentials_(credentials),
        transport_(transport),
        keyring_(credentials),
        context_(1,
                 ZMQ_MAX_SOCKETS_DFLT + kSocketsPerDialler * static_cast<int>(addresses.size())) {
    if (transport != TransportChoice::kTcp) udp_.emplace(Address{"*", 0}, -1, [](int) {});
    // Two status clients at once must not have the same routing id.
    Greeting greeting{.team_id = team_id, .from = kStatusClient, .incarnation = random_word()};
    for (; greeting.to < addresses.size(); ++greeting.to)
      queries_.emplace_back(addresses[greeting.to], greeting);
  }

  /// Returns whether every member has answered.
  bool advance(Seconds now) {
    if (udp_) read_datagrams();
    const Seconds tcp_time = udp_ ? kTcpDelay : Seconds::zero();
    for (StatusQuery& query : queries_) {
      if (query.resolver.endpoints().empty()) query.resolver.poll(now);
      if (query.answer || query.resolver.endpoints().empty()) continue;
      if (udp_ && now >= query.next_datagram) ask_by_udp(query, now);
      if (transport_ != TransportChoice::kUdp && now >= tcp_time) ask_by_tcp(query, now);
    }
    return std::ranges::all_of(queries_,
                               [](const auto& query) { return query.answer.has_value(); });
  }

  std::vector<std::optional<std::string>> answers() const {
    std::vector<std::optional<std::string>> all(queries_.size());
    std::ranges::transform(queries_, all.begin(), &StatusQuery::answer);
    return all;
  }

 private:
  void ask_by_udp(StatusQuery& query, Seconds now) {
    const std::string hello = encode_hello(query.hello, keyring_);
    for (const Endpoint& endpoint : query.resolver.endpoints()) udp_->send(hello, {endpoint});
    query.next_datagram = now + kQueryInterval;
  }

  void read_datagrams() {
    while (const std::optional<UdpSockets::Incoming> incoming = udp_->receive()) {
      const std::optional<SessionId> id = welcomed_session(incoming->bytes);
      for (StatusQuery& query : queries_) {
        if (query.hello.session != id) continue;
        if (auto welcome = decode_welcome(incoming->bytes, query.hello.greeting.to, keyring_))
          query.answer = std::move(welcome->status);
      }
    }
  }

  void ask_by_tcp(StatusQuery& query, Seconds now) {
    const std::vector<Endpoint>& endpoints = query.resolver.endpoints();
    if (!query.dialler) query.dialler.emplace(context_, query.hello.greeting.to, credentials_);
    Dialler& dialler = *query.dialler;
    dialler.read_events();
    const bool is_unanswered =
        endpoints.size() > 1 && !dialler.is_answered() && now >= query.dialled_at + kDialTimeout;
    if (query.dials == 0 || is_unanswered) {
      dialler.dial(endpoints[query.dials++ % endpoints.size()].address(), query.hello.greeting);
      query.dialled_at = now;
      query.has_asked = false;
    }
    dialler.refresh();
    if (dialler.writable() && !std::exchange(query.has_asked, true)) dialler.write("?");
    if (std::optional<Dialler::Reply> reply = dialler.read_reply())
      query.answer = std::move(reply->body);
  }

  const Credentials& credentials_;
  TransportChoice transport_;
  Keyring keyring_;
  std::optional<UdpSockets> udp_;
  zmq::context_t context_;
  std::deque<StatusQuery> queries_;
};

}  // namespace

std::vector<std::optional<std::string>> query_status(const std::vector<Address>& addresses,
                                                     const Credentials& credentials,
                                                     std::uint64_t team_id, Seconds timeout,
                                                     TransportChoice transport) {
  StatusClient client(addresses, credentials, team_id, transport);
  const auto start = std::chrono::steady_clock::now();
  for (Seconds now{0}; now < timeout && !client.advance(now);
       now = std::chrono::steady_clock::now() - start) {
    std::this_thread::sleep_for(kPollInterval);
  }
  return client.answers();
}

}  // namespace covey::net
