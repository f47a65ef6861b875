// What datagrams that are forged, replayed, cut or sent from elsewhere can do, in simulated time.

#include <gmock/gmock.h>

#include <tuple>

#include "tests/net/datagram_pair.h"
#include "tests/net/messages.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using Captured = DatagramPair::Datagram;

const Endpoint elsewhere = endpoint_number(66);

/// Holds a conversation, and returns when, where and how much each member sent in its sessions.
auto shape_of_conversation(DatagramPair& net) {
  for (int hop = 0; hop < 6; ++hop) {
    net.send(hop % 2, noise(4000, hop));
    EXPECT_TRUE(net.receive(1 - hop % 2) == noise(4000, hop));
  }
  net.run_for(3s);
  std::vector<std::tuple<double, int, std::size_t>> shape;
  for (const Captured& datagram : net.sent) {
    if (decode_session_id(datagram.bytes))
      shape.emplace_back(datagram.time.count(), datagram.to.host[0], datagram.bytes.size());
  }
  return shape;
}

std::size_t bytes_sent_to(const DatagramPair& net, const Endpoint& to) {
  std::size_t bytes = 0;
  for (const Captured& datagram : net.sent) bytes += datagram.to == to ? datagram.bytes.size() : 0;
  return bytes;
}

TEST(DatagramGuards, ForgedCutAndOversizedDatagramsAreCountedAndChangeNothing) {
  for (const bool has_keys : {true, false}) {
    DatagramPair calm({.delay = 10ms}, has_keys);
    DatagramPair troubled({.delay = 10ms}, has_keys);
    std::uint64_t injected = 0;
    // Each comes ahead of the true datagram, and from the true address.
    troubled.wire = [&](const Captured& datagram) {
      const auto inject = [&](const std::string& bytes) {
        troubled.inject(1 - datagram.sender, bytes, datagram.from);
        ++injected;
      };
      const std::string& bytes = datagram.bytes;
      for (std::size_t at = 0; at < bytes.size(); at += 1 + at / 8) {
        std::string changed = bytes;
        changed[at] = static_cast<char>(changed[at] ^ (1 << at % 8));
        inject(changed);
        // Without keys a cut is caught by a checksum of 16 bits, which thousands could get past.
        if (has_keys || at < 6) inject(bytes.substr(0, at));
      }
      inject(bytes + std::string(kMaxDatagramBytes, '\0'));
      if (has_keys) inject(bytes.substr(0, 4) + noise(bytes.size(), injected));
      return calm.wire(datagram);
    };
    EXPECT_EQ(shape_of_conversation(troubled), shape_of_conversation(calm));
    EXPECT_GT(injected, 1000);
    EXPECT_EQ(troubled.rejected(), injected);
  }
}

TEST(DatagramGuards, ReplaysChangeNothing) {
  for (const bool has_keys : {true, false}) {
    DatagramPair calm({.delay = 10ms}, has_keys);
    DatagramPair troubled({.delay = 10ms}, has_keys);
    std::vector<Captured> seen;
    troubled.on_arrival = [&](const Captured& latest) {
      seen.push_back(latest);
      if (!decode_session_id(latest.bytes)) return;
      for (const Captured& datagram : seen) {
        for (const MemberId to : {0, 1}) troubled.inject(to, datagram.bytes, elsewhere);
      }
    };
    EXPECT_EQ(shape_of_conversation(troubled), shape_of_conversation(calm));
    EXPECT_GT(troubled.rejected(), 1000);
    EXPECT_EQ(bytes_sent_to(troubled, elsewhere), 0);
  }
}

TEST(DatagramGuards, AnEarlierRunReplayedWholeGetsNoFurtherThanAWelcome) {
  DatagramPair earlier;
  earlier.converse(3, 100);

  DatagramPair net;
  std::size_t replayed = 0;
  for (const Captured& datagram : earlier.sent) {
    net.inject(1 - datagram.sender, datagram.bytes, elsewhere);
    net.run_for(1ms);
    if (!decode_session_id(datagram.bytes) && !welcomed_session(datagram.bytes))
      replayed += datagram.bytes.size();
  }
  EXPECT_FALSE(net.node(0).membership().has_heard_from_anyone());
  EXPECT_FALSE(net.node(1).membership().has_heard_from_anyone());
  net.run_for(10s);
  EXPECT_THAT(bytes_sent_to(net, elsewhere), testing::AllOf(testing::Gt(0), testing::Le(replayed)));
  net.converse(1, 100);
}

TEST(DatagramGuards, AFalseSourceAddressIsSentAtMostThreeTimesWhatCameFromIt) {
  DatagramPair net({.delay = 10ms});
  net.converse(2, 100);
  // Someone on the way takes the second member's datagrams, and passes them on as from elsewhere.
  std::size_t forwarded = 0;
  net.wire = [&](const Captured& datagram) {
    if (datagram.sender == 1) {
      net.inject(0, datagram.bytes, elsewhere);
      forwarded += datagram.bytes.size();
    }
    return std::vector<Seconds>();
  };
  net.send(0, noise(10 * kMegabyte, 0));
  net.run_for(30s);
  EXPECT_THAT(bytes_sent_to(net, elsewhere),
              testing::AllOf(testing::Gt(0), testing::Le(3 * forwarded)));

  net.wire = [](const Captured& /*datagram*/) { return std::vector<Seconds>(1); };
  EXPECT_TRUE(net.receive(1) == noise(10 * kMegabyte, 0));
}

TEST(DatagramGuards, AWelcomeWithAFalseSourceAddressIsIgnored) {
  DatagramPair net({.delay = 10ms});
  net.wire = [&](const Captured& datagram) {
    if (welcomed_session(datagram.bytes))
      net.inject(1 - datagram.sender, datagram.bytes, elsewhere);
    return std::vector<Seconds>(1);
  };
  net.converse(1, 100'000);
  EXPECT_EQ(bytes_sent_to(net, elsewhere), 0);
}

TEST(DatagramGuards, KeysHideTheMessagesAndEachSessionHasItsOwn) {
  const std::string secret = noise(100, 1);
  const auto datagrams_with = [&](bool has_keys) {
    DatagramPair net({}, has_keys);
    net.send(0, secret);
    net.receive(1);
    std::string all;
    for (const Captured& datagram : net.sent) {
      if (decode_session_id(datagram.bytes) && datagram.bytes.size() > secret.size())
        all += datagram.bytes;
    }
    return all;
  };
  EXPECT_THAT(datagrams_with(false), HasSubstr(secret));
  const std::string sealed = datagrams_with(true);
  EXPECT_THAT(sealed, testing::Not(HasSubstr(secret.substr(0, 8))));
  EXPECT_THAT(datagrams_with(true), testing::Not(HasSubstr(sealed.substr(30, 8))));
}

TEST(DatagramGuards, AnUnlistedKeyGetsNoAnswerAndIsLoggedAtABoundedRate) {
  DatagramPair net;
  net.start(1, test_credentials(2));
  net.send(1, "forged");
  net.run_for(100s);
  EXPECT_GT(net.rejected(), 200);
  EXPECT_EQ(bytes_sent_to(net, net.addresses[1]), 0);
  ASSERT_THAT(net.notices[0], testing::SizeIs(4));
  EXPECT_THAT(net.notices[0].front(), HasSubstr(test_keys(2).second + " is not in the team file"));
}

TEST(DatagramGuards, AMemberCannotSpeakAsAnotherNorACallerWithoutAKey) {
  for (const Credentials& credentials : {test_credentials(0), Credentials()}) {
    DatagramPair net;
    net.start(1, credentials);
    net.send(1, "forged");
    net.run_for(5s);
    EXPECT_GT(net.rejected(), 0);
    EXPECT_EQ(bytes_sent_to(net, net.addresses[1]), 0);
    if (!credentials.are_given()) {
      EXPECT_THAT(net.notices[0], ElementsAre(HasSubstr("it has no key")));
    }
  }
}

TEST(DatagramGuards, NoAnswerIsLongerThanItsHello) {
  for (const Credentials& credentials : {test_credentials(0), Credentials()}) {
    Keyring keyring(credentials);
    const std::string key(credentials.are_given() ? kRawKeyBytes : 0, 'k');
    const Handshake shortest{.greeting = {.incarnation = 0}, .ephemeral_key = key};
    Handshake longest{.greeting = {.team_id = UINT64_MAX,
                                   .from = kStatusClient,
                                   .to = kStatusClient,
                                   .incarnation = kLastIncarnation,
                                   .config = 1},
                      .process = 1,
                      .session = 1,
                      .ephemeral_key = key,
                      .answers = 1};
    EXPECT_LE(encode_welcome(longest, 0, keyring).size(), encode_hello(shortest, keyring).size());

    longest.ephemeral_key.clear();
    longest.process = 0;
    longest.status.resize(kMaxDatagramStatusBytes);
    const std::string query = encode_hello({.greeting = {.from = kStatusClient}}, keyring);
    EXPECT_LE(encode_welcome(longest, 0, keyring).size(), query.size());
    EXPECT_LE(query.size(), kMaxDatagramBytes);
  }
}

TEST(DatagramGuards, ARefusalIsBelievedOnlyIfItQuotesOneOfOurDatagrams) {
  DatagramPair net;
  net.converse(2, 100);
  const auto last = std::ranges::find(net.sent.rbegin(), net.sent.rend(), 0U, &Captured::sender);
  DatagramTransport& transport = net.members[0]->transport;
  for (const std::string& quoted : {std::string(), noise(100, 0), net.sent.front().bytes})
    transport.note_undeliverable(quoted, std::errc::connection_refused, net.now);
  EXPECT_TRUE(net.link_of(0).is_up(net.now));
  transport.note_undeliverable(last->bytes, std::errc::connection_refused, net.now);
  EXPECT_FALSE(net.link_of(0).is_up(net.now));
  EXPECT_TRUE(net.node(0).membership().contacts().at(1).has_hung_up());
}

TEST(DatagramGuards, ImpossibleFramesAreRefused) {
  for (const Frame& frame : std::vector<Frame>{
           {.ack = {.largest = 1, .missing = std::string(kNumberWindow, 1)}},
           {.shard = Shard{.block = 1}},
           {.shard = Shard{.block = 0, .index = 1, .block_bytes = 1, .bytes = "x"}},
           {.shard = Shard{.block = 1, .index = kShardIndices, .block_bytes = 1, .bytes = "x"}},
           {.shard = Shard{.block = 1, .block_bytes = 5000, .bytes = "x"}},
           {.shard = Shard{1, 0, 200 * kMaxShardBytes, std::string(kMaxShardBytes, 'x')}}}) {
    EXPECT_FALSE(decode_frame(encode(frame)));
  }
  DatagramLink link;
  const auto accepts = [&](std::uint64_t number, const Frame& frame) {
    return link.receive(number, frame, {elsewhere}, 10, 0s);
  };
  EXPECT_FALSE(accepts(0, {}));
  EXPECT_FALSE(accepts(1, {.ack = {.largest = 1}}));
  EXPECT_FALSE(accepts(1, {.shard = Shard{kBlockWindow + 1, 0, 1, "x"}}));
  EXPECT_TRUE(accepts(1, {.shard = Shard{1, 0, 2000, std::string(1000, 'a')}}));
  EXPECT_FALSE(accepts(2, {.shard = Shard{1, 1, 1999, std::string(1000, 'b')}}));
  EXPECT_TRUE(accepts(2, {.shard = Shard{1, 1, 2000, std::string(1000, 'b')}}));
  EXPECT_THAT(link.take_packets(), ElementsAre(std::string(1000, 'a') + std::string(1000, 'b')));
}

}  // namespace
}  // namespace covey::net
