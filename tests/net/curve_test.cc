// Keys, with real sockets on loopback.

#include <gmock/gmock.h>

#include <array>

#include <zmq.hpp>

#include "common/net/inquiry.h"
#include "tests/net/messages.h"
#include "tests/net/process.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;

struct KeyPair {
  KeyPair() {
    std::array<char, 41> open{};
    std::array<char, 41> hidden{};
    EXPECT_EQ(zmq_curve_keypair(open.data(), hidden.data()), 0);
    public_key = open.data();
    secret = hidden.data();
  }

  std::string public_key;
  std::string secret;
};

class Curve : public testing::Test {
 protected:
  Credentials credentials(const KeyPair& own) const {
    return {own.secret, {keys[0].public_key, keys[1].public_key, keys[2].public_key}};
  }

  SocketOptions options(MemberId id, const KeyPair& own) const {
    SocketOptions options = team.options(id);
    options.credentials = credentials(own);
    options.describe = [](const Node& /*node*/, auto /*links*/) { return "all well"; };
    return options;
  }

  std::optional<std::string> ask(const Credentials& with, Seconds timeout) const {
    return query_status({Address::parse(team.relays.front().address())}, with, kTeamId, timeout,
                        TransportChoice::kTcp)
        .front();
  }

  RelayedTeam team{3};
  std::array<KeyPair, 3> keys;
};

TEST_F(Curve, HidesTheMessagesAndCountsTheirBytes) {
  const std::string secret = noise(100, 1);
  std::uint64_t sent = 0;
  {
    Process first(options(0, keys[0]));
    Process second(options(1, keys[1]));
    for (const std::string& payload : {secret, noise(221, 2), noise(300'000, 3)}) {
      second->send(0, Channel::kNeighbour, {.payload = payload});
      EXPECT_TRUE(first.next_payload(1) == payload);
      first->send(1, Channel::kNeighbour, {.payload = "thanks"});
      EXPECT_EQ(second.next_payload(0), "thanks");
    }
    for (Process* process : {&first, &second})
      sent += total(process->host.close(), &TrafficRow::sent);
  }
  EXPECT_NEAR(sent, team.relayed_bytes(), 100);
  EXPECT_EQ(team.relays.front().captures().at(0).to_target.find(secret.substr(0, 8)),
            std::string::npos);
}

TEST_F(Curve, AnUnlistedKeyGetsNothingAndChangesNothing) {
  Process target(options(0, keys[0]));
  // It knows the whole team file, and claims a member's place.
  const KeyPair unlisted;
  Process intruder(options(1, unlisted));
  intruder->send(0, Channel::kNeighbour, {.payload = "forged"});
  ASSERT_TRUE(target.has_rejected(1));
  EXPECT_EQ(ask(credentials(unlisted), 300ms), std::nullopt);
  EXPECT_EQ(ask({}, 300ms), std::nullopt);
  EXPECT_EQ(ask(credentials(keys[2]), kTimeout), "all well");

  target->send(1, Channel::kNeighbour, {.payload = "for the real one"});
  EXPECT_FALSE(intruder->receive(0, Channel::kNeighbour, 200ms));
  EXPECT_FALSE(target->receive(1, Channel::kNeighbour, 0s));
  target.host.act(
      [](Node& node, Seconds /*now*/) { EXPECT_FALSE(node.membership().has_heard_from_anyone()); });
}

TEST_F(Curve, AMemberCannotSpeakAsAnother) {
  Process target(options(0, keys[0]));
  Process impostor(options(1, keys[2]));
  impostor->send(0, Channel::kNeighbour, {.payload = "forged"});
  ASSERT_TRUE(target.has_rejected(1));
  EXPECT_FALSE(target->receive(1, Channel::kNeighbour, 0s));
}

}  // namespace
}  // namespace covey::net
