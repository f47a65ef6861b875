#pragma once

#include <chrono>
#include <list>
#include <string>
#include <utility>
#include <vector>

#include "common/net/session.h"
#include "common/net/socket_host.h"
#include "tests/net/relay.h"

namespace covey::net {

inline constexpr Seconds kTimeout{30};
inline constexpr std::uint64_t kTeamId = 0xC0FFEE'C0FFEE;

inline SocketOptions options_for(MemberId member_id, const std::vector<std::string>& addresses,
                                 int listen_fd = -1) {
  SocketOptions options{.node = {.self = {member_id}, .team_id = kTeamId},
                        .transport = TransportChoice::kTcp,
                        .listen_fd = listen_fd};
  for (const std::string& address : addresses) {
    options.node.names.push_back("member" + std::to_string(options.addresses.size()));
    options.addresses.push_back(Address::parse(address));
  }
  return options;
}

/// Each member listens on a port of its own, and is reached through a relay.
class RelayedTeam {
 public:
  explicit RelayedTeam(MemberId size, const Conditions& conditions = {}, std::uint64_t seed = 0)
      : conditions_(conditions), seed_(seed) {
    for (MemberId member_id = 0; member_id < size; ++member_id) {
      sockets_.push_back(open_listening_socket());
      addresses_.push_back(relays.emplace_back(sockets_.back().port).address());
    }
  }

  MemberId size() const { return static_cast<MemberId>(sockets_.size()); }

  /// To be used once for each member id.
  SocketOptions options(MemberId member_id) const {
    SocketOptions options = options_for(member_id, addresses_, sockets_[member_id].fd);
    options.node.conditions = conditions_;
    options.node.seed = seed_;
    return options;
  }

  double relayed_bytes() const {
    double bytes = 0;
    for (const Relay& relay : relays) bytes += static_cast<double>(relay.bytes());
    return bytes;
  }

  std::list<Relay> relays;

 private:
  Conditions conditions_;
  std::uint64_t seed_;
  std::vector<std::string> addresses_;
  std::vector<ListeningSocket> sockets_;
};

/// What a process would have, in its first epoch.
struct Process {
  explicit Process(SocketOptions options)
      : host(std::move(options)), session(host, first_epoch()) {}

  Transport* operator->() { return &session; }

  std::string next_payload(MemberId from, Channel channel = Channel::kNeighbour) {
    return session.receive(from, channel, kTimeout).value().payload;
  }

  /// Returns whether the whole team has finished in time.
  bool part(Seconds timeout = kTimeout) {
    host.act([](Node& node, Seconds now) { node.membership().finish(now); });
    return host.wait([](const Node& node) { return node.membership().may_leave(); }, timeout);
  }

  bool has_rejected(std::uint64_t count) {
    return host.wait([&](const Node& node) { return node.ledger().traffic().rejected >= count; },
                     kTimeout);
  }

  SocketHost host;
  Session session;

 private:
  Epoch first_epoch() {
    Epoch epoch;
    host.act([&](Node& node, Seconds /*now*/) { epoch = node.membership().last_epoch(); });
    return epoch;
  }
};

}  // namespace covey::net
