// Datagrams and the choice of transport, with real sockets on loopback.

#include <gmock/gmock.h>

#include <mutex>

#include "common/net/datagram/udp_sockets.h"
#include "common/net/inquiry.h"
#include "common/net/loopback.h"
#include "tests/net/datagram_pair.h"
#include "tests/net/messages.h"
#include "tests/net/process.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;
using enum TransportChoice;
using testing::HasSubstr;

class TwoMembers : public testing::Test {
 protected:
  SocketOptions options(MemberId id, TransportChoice transport) {
    SocketOptions options = options_for(id, {addresses[0].text(), addresses[1].text()});
    options.credentials = test_credentials(static_cast<int>(id));
    options.transport = transport;
    options.describe = [](const Node& /*node*/, std::span<const LinkStatus> links) {
      return links.empty() ? "alone" : links[0].is_udp ? "udp" : "tcp";
    };
    options.on_notice = [this](const std::string& notice) {
      const std::scoped_lock lock(mutex_);
      notices_ += notice + "\n";
    };
    return options;
  }

  /// Waits until a notice has `text` in it, and returns them all.
  std::string await_notice(Process& process, std::string_view text) {
    process.host.wait(
        [&](const Node& /*node*/) {
          const std::scoped_lock lock(mutex_);
          return notices_.find(text) != std::string::npos;
        },
        kTimeout);
    const std::scoped_lock lock(mutex_);
    return notices_;
  }

  static void expect_an_exchange(Process& first, Process& second) {
    const std::string payload = noise(300'000, 0);
    first->send(1, Channel::kNeighbour, {.payload = payload});
    second->send(0, Channel::kNeighbour, {.payload = "and back"});
    EXPECT_TRUE(second.next_payload(0) == payload);
    EXPECT_EQ(first.next_payload(1), "and back");
  }

  std::vector<Address> addresses = free_loopback_addresses(3);

 private:
  std::mutex mutex_;
  std::string notices_;
};

TEST_F(TwoMembers, UseWhicheverTransportTheyShareAndSaySo) {
  for (const auto& [one, other] : {std::pair(kUdp, kUdp), {kUdp, kAuto}, {kAuto, kTcp}}) {
    const bool is_udp = other != kTcp;
    addresses = free_loopback_addresses(2);
    Process first(options(0, one));
    Process second(options(1, other));
    expect_an_exchange(first, second);
    const TrafficRow row = first->traffic().rows.at(0);
    EXPECT_EQ(std::pair(row.used_udp, row.used_tcp), std::pair(is_udp, !is_udp));
    EXPECT_THAT(query_status(addresses, test_credentials(1), kTeamId, kTimeout),
                testing::Each(is_udp ? "udp" : "tcp"));
    EXPECT_EQ(first->traffic().rejected + second->traffic().rejected, 0);
  }
}

TEST_F(TwoMembers, OneThatCanOnlyDialOutTakesFullPart) {
  for (const TransportChoice transport : {kUdp, kTcp}) {
    addresses = free_loopback_addresses(3);
    SocketOptions hidden = options(1, transport);
    hidden.listen = addresses[2];
    Process first(options(0, transport));
    std::optional<Process> second(std::move(hidden));
    expect_an_exchange(first, *second);

    second.reset();
    const auto has_hung_up = [](const Node& node) {
      return node.membership().contacts().at(1).has_hung_up();
    };
    EXPECT_TRUE(first.host.wait(has_hung_up, kTimeout));
  }
}

TEST_F(TwoMembers, AStarListensOnBothVersionsOfIp) {
  try {
    const UdpSockets probe({"[::1]", addresses[2].port}, -1, [](int) {});
  } catch (const std::system_error&) {
    GTEST_SKIP() << "This machine has no IPv6.";
  }
  for (const TransportChoice transport : {kUdp, kTcp}) {
    for (const char* host : {"127.0.0.1", "[::1]"}) {
      addresses = free_loopback_addresses(2);
      addresses[1].host = host;
      SocketOptions everywhere = options(1, transport);
      everywhere.listen = Address{"*", addresses[1].port};
      Process first(options(0, transport));
      Process second(std::move(everywhere));
      first->send(1, Channel::kNeighbour, {.payload = host});
      EXPECT_EQ(second.next_payload(0), host);
    }
  }
}

TEST_F(TwoMembers, ARefusedConnectionIsNamed) {
  for (const TransportChoice transport : {kUdp, kTcp}) {
    addresses = free_loopback_addresses(2);
    SocketOptions impatient = options(0, transport);
    impatient.node.timeouts.patience = 600ms;
    Process first(std::move(impatient));
    first->send(1, Channel::kNeighbour, {.payload = "anyone there?"});
    const std::string cause = "member1 at " + addresses[1].text() + ": the connection is refused";
    EXPECT_THAT(await_notice(first, cause), HasSubstr(cause));
  }
}

TEST_F(TwoMembers, AnUnlistedKeyIsNamedOnBothTransportsAndGetsNoStatus) {
  for (const TransportChoice transport : {kUdp, kTcp}) {
    addresses = free_loopback_addresses(2);
    addresses[0].host = transport == kUdp ? "127.0.0.1" : "localhost";
    Process first(options(0, transport));
    EXPECT_EQ(query_status({addresses[0]}, test_credentials(2), kTeamId, 300ms, transport).front(),
              std::nullopt);
    ASSERT_TRUE(first.has_rejected(1));
  }
  Process bystander(options(1, kUdp));
  const std::string notice = "refuses a caller at 127.0.0.1: its key " + test_keys(2).second +
                             " is not in the team file\n";
  EXPECT_EQ(await_notice(bystander, notice + notice), notice + notice);
}

TEST_F(TwoMembers, ATakenUdpPortIsAnErrorOnlyIfThereIsNoOtherWay) {
  const UdpSockets taken(addresses[0], -1, [](int) {});
  EXPECT_THAT([&] { SocketHost(options(0, kUdp)); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("in use (UDP)")));
  Process first(options(0, kAuto));
  Process second(options(1, kAuto));
  expect_an_exchange(first, second);
  EXPECT_THAT(await_notice(first, "TCP alone"), HasSubstr("cannot listen on UDP port"));
}

}  // namespace
}  // namespace covey::net
