// How datagrams are coded, repaired and paced, in simulated time.

#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "tests/net/datagram_pair.h"
#include "tests/net/messages.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;
using Datagram = DatagramPair::Datagram;

TEST(ErasureCode, AnyEnoughShardsRebuildTheBlock) {
  std::mt19937_64 random(1);
  std::vector<std::uint32_t> indices(kShardIndices);
  std::iota(indices.begin(), indices.end(), 0);
  for (const std::size_t size : {std::size_t{1}, kMaxShardBytes, kMaxShardBytes + 1,
                                 std::size_t{5003}, std::size_t{33'000}, kMaxPacketBytes}) {
    const std::string block = noise(size, size);
    const BlockEncoder encoder(block);
    ASSERT_LE(encoder.shape().shard_bytes, kMaxShardBytes);
    for (int trial = 0; trial < 5; ++trial) {
      std::map<std::uint32_t, std::string> shards;
      for (std::uint32_t i = 0; i < encoder.shape().data_shards; ++i)
        shards.emplace(indices[i], encoder.shard(indices[i]));
      EXPECT_TRUE(decode_block(encoder.shape(), shards) == block) << size << " bytes";
      std::ranges::shuffle(indices, random);
    }
  }
}

TEST(Redundancy, TheChanceOfEnoughShardsIsThatOfCountingEveryCase) {
  constexpr int kSent = 9;
  constexpr double kLoss = 0.45;
  for (int needed = 1; needed <= kSent + 1; ++needed) {
    double chance = 0;
    for (unsigned arrivals = 0; arrivals < 1U << kSent; ++arrivals) {
      const int count = std::popcount(arrivals);
      if (count >= needed) chance += std::pow(1 - kLoss, count) * std::pow(kLoss, kSent - count);
    }
    EXPECT_NEAR(chance_of_enough(needed, kSent, kLoss), chance, 1e-12);
  }
}

TEST(Datagrams, MessagesArriveOnceAndInOrderDespiteLossDuplicationAndReordering) {
  const std::array<std::size_t, 6> sizes{0, 1, 1150, 5000, 33'000, 200'000};
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    DatagramPair net({.delay = 20ms, .jitter = 15ms, .drop = 0.1 * static_cast<double>(seed % 8)},
                     seed % 3 != 0, seed);
    net.wire = [&](const Datagram& /*datagram*/) {
      std::vector<Seconds> holds(1 + random() % 2);
      for (Seconds& hold : holds) hold = 1ms * (random() % 20 == 0 ? random() % 2000 : 0);
      return holds;
    };
    std::array<std::vector<std::string>, 2> payloads;
    for (int i = 0; i < 24; ++i) {
      net.send(i % 2, payloads[i % 2].emplace_back(noise(sizes[random() % sizes.size()], i)));
      if (random() % 4 == 0) net.run_for(100ms);
    }
    for (const MemberId from : {0, 1}) {
      for (const std::string& payload : payloads[from])
        ASSERT_TRUE(net.receive(1 - from) == payload);
    }
    net.run_for(5s);
    EXPECT_FALSE(net.node(0).has_mail(1, Channel::kNeighbour));
  }
}

TEST(Datagrams, ACleanLinkPaysForNoRedundancyAndLittleElse) {
  for (const Conditions& conditions :
       std::vector<Conditions>{{},
                               {.delay = 100ms},
                               {.delay = 2s},
                               {.bits_per_second = 1e6},
                               {.delay = 150ms, .bits_per_second = 250e3}}) {
    DatagramPair net(conditions);
    net.converse(5, 100'000);
    EXPECT_EQ(net.total(&TrafficRow::resent), 0);
    EXPECT_EQ(net.rejected(), 0);
    EXPECT_LT(net.total(&TrafficRow::sent), 1.05 * kMegabyte) << conditions.delay.count();
    const auto add_size = [](std::size_t sum, const Datagram& one) {
      return sum + one.bytes.size();
    };
    EXPECT_EQ(net.total(&TrafficRow::sent),
              std::accumulate(net.sent.begin(), net.sent.end(), std::size_t{0}, add_size));
  }
}

TEST(Datagrams, JitterIsRarelyTakenForLoss) {
  DatagramPair net({.delay = 100ms, .jitter = 50ms});
  net.converse(10, 100'000);
  EXPECT_LT(net.total(&TrafficRow::resent), 0.05 * 2 * kMegabyte);
}

TEST(Datagrams, AHopRarelyWaitsForARepairWhateverTheLoss) {
  constexpr int kRounds = 40;
  for (const double drop : {0.1, 0.3, 0.45}) {
    for (const std::size_t size : {100, 10'000}) {
      SCOPED_TRACE(testing::Message() << drop << " loss, " << size << " bytes");
      DatagramPair net({.delay = 100ms, .drop = drop});
      net.converse(1, size);
      const Seconds start = net.now;
      net.converse(kRounds, size);
      EXPECT_LT((net.now - start) / (2 * kRounds), 1.4 * 100ms);
      EXPECT_NEAR(net.link_of(0).status(net.now).loss.value(), drop, 0.12);
      EXPECT_NEAR(net.link_of(0).status(net.now).round_trip.value().count(), 0.2, 0.005);
    }
  }
}

TEST(Datagrams, RedundancyFollowsTheLossUpAndDown) {
  DatagramPair net({.delay = 10ms});
  std::mt19937_64 random(1);
  double drop = 0;
  net.wire = [&](const Datagram& /*datagram*/) {
    return std::vector<Seconds>(std::bernoulli_distribution(drop)(random) ? 0 : 1);
  };
  const auto redundancy_at = [&](double loss) {
    drop = loss;
    net.converse(20, 100'000);
    const std::uint64_t before = net.total(&TrafficRow::resent);
    net.converse(5, 100'000);
    return static_cast<double>(net.total(&TrafficRow::resent) - before) / kMegabyte;
  };
  // No code can do with less than loss / (1 - loss).
  EXPECT_THAT(redundancy_at(0.1), testing::AllOf(testing::Gt(0.09), testing::Lt(0.4)));
  EXPECT_THAT(redundancy_at(0.45), testing::AllOf(testing::Gt(0.75), testing::Lt(1.8)));
  EXPECT_EQ(redundancy_at(0), 0);
}

/// A link whose router has a queue of limited length.
struct Bottleneck {
  std::vector<Seconds> operator()(const Datagram& datagram) {
    if (datagram.sender == 1) return {delay};
    const Seconds wait = std::max(busy_until - datagram.time, Seconds::zero());
    ++count;
    if (wait > queue) {
      ++overflows;
      return {};
    }
    total_wait += wait;
    busy_until = datagram.time + wait +
                 Seconds(8.0 * static_cast<double>(datagram.bytes.size() + 28) / bits_per_second);
    return {busy_until - datagram.time + delay};
  }

  double bits_per_second;
  Seconds delay;
  Seconds queue;
  Seconds busy_until{0};
  Seconds total_wait{0};
  int count = 0;
  int overflows = 0;
};

TEST(Datagrams, ALongTransferFillsANarrowLinkAndNotItsQueue) {
  for (Bottleneck link :
       {Bottleneck{2e6, 1ms, 10s}, Bottleneck{20e6, 50ms, 10s}, Bottleneck{250e3, 150ms, 10s},
        Bottleneck{2e6, 20ms, 30ms}, Bottleneck{20e6, 1ms, 3ms}}) {
    SCOPED_TRACE(testing::Message() << link.bits_per_second << " bit/s, " << link.queue.count());
    DatagramPair net;
    net.wire = std::ref(link);
    const Seconds ideal = link.bits_per_second < 1e6 ? 60s : 8s;
    net.send(0,
             std::string(static_cast<std::size_t>(ideal.count() * link.bits_per_second / 8), 'x'));
    net.receive(1);
    EXPECT_LT(net.now / ideal, 1.45);
    EXPECT_LT(link.overflows, 0.08 * link.count);
    const Seconds packet_time{8 * 1260 / link.bits_per_second};
    EXPECT_LT(link.total_wait / link.count, 16 * packet_time + 20ms);
  }
}

TEST(Datagrams, LossAloneDoesNotSlowASender) {
  for (const Seconds jitter : {0ms, 50ms}) {
    DatagramPair net({.delay = 100ms, .jitter = jitter, .drop = 0.45, .bits_per_second = 16.8e6});
    net.send(0, std::string(10 * kMegabyte, 'x'));
    net.receive(1);
    // What gets through at the link's whole rate would take 8.7 s.
    EXPECT_LT(net.now.count(), 2 * 8.7) << jitter.count();
  }
}

TEST(Datagrams, AnIdleLossyLinkCarriesLittleButHeartbeats) {
  DatagramPair net({.delay = 5ms, .drop = 0.45});
  net.converse(10, 5000);
  const std::size_t before = net.sent.size();
  net.run_for(100s);
  // Each of the two sends a heartbeat every second, about six times over, and acknowledges the
  // other's.
  EXPECT_LT(net.sent.size() - before, 2 * 100 * 20);
}

TEST(Datagrams, ResumeSoonAfterAnOutageThatCostsLittle) {
  DatagramPair net({.delay = 10ms});
  net.converse(2, 100);
  net.wire = [&](const Datagram& /*datagram*/) {
    return std::vector<Seconds>(net.now < 60s ? 0 : 1);
  };
  net.send(0, noise(kMegabyte, 0));
  net.run_for(50s);
  EXPECT_FALSE(net.link_of(0).is_up(net.now));
  EXPECT_LT(net.total(&TrafficRow::sent), 120'000);
  EXPECT_TRUE(net.receive(1) == noise(kMegabyte, 0));
  EXPECT_LT(net.now.count(), 62);
}

TEST(Datagrams, EachValueThatFitsOneIsOfUseByItself) {
  constexpr Topic kTopics = 400;
  DatagramPair net({.delay = 10ms, .drop = 0.4});
  net.converse(5, 100);
  net.run_for(1s);
  net.node(0).ledger().set_phase("publish");
  for (Topic topic = 0; topic < kTopics; ++topic)
    net.node(0).publish(1, topic, {UINT32_MAX, noise(kDatagramValueBytes, topic)}, net.now);
  net.node(0).ledger().set_phase("wait");
  net.run_for(5s);
  int arrived = 0;
  for (Topic topic = 0; topic < kTopics; ++topic) {
    const std::optional<Message> value = net.node(1).mailbox().take_newest(0, topic);
    if (value && value->payload == noise(kDatagramValueBytes, topic)) ++arrived;
  }
  EXPECT_NEAR(arrived, 0.6 * kTopics, 30);
  const TrafficRow& row = net.node(0).ledger().row(net.node(0).ledger().phase_named("publish"), 1);
  EXPECT_EQ(row.messages, arrived);
  EXPECT_EQ(row.resent, 0);
}

TEST(Datagrams, AMemberThatCannotBeCalledIsAnsweredWhereItCallsFrom) {
  DatagramPair net({.delay = 10ms, .drop = 0.3});
  net.addresses[1] = endpoint_number(9);
  net.node(1).expect(0, net.now);
  net.converse(3, 50'000);
  EXPECT_EQ(net.link_of(0).status(net.now).peer, 1);
}

TEST(Datagrams, ALinkCarriesOnWhenEitherEndMoves) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    DatagramPair net({.delay = 10ms, .drop = 0.05 * static_cast<double>(seed)}, true, seed);
    net.converse(3, 10'000);
    for (const MemberId mover : {0, 1, 0}) {
      net.send(0, noise(100'000, seed));
      net.run_for(15ms);
      const Seconds moved = net.now;
      net.addresses[mover].port += 1;
      EXPECT_TRUE(net.receive(1) == noise(100'000, seed));
      net.converse(2, 100);
      EXPECT_LT((net.now - moved).count(), 5) << "seed " << seed;
    }
    EXPECT_THAT(net.notices[0], testing::IsEmpty());
  }
}

TEST(Datagrams, ARestartedPeerIsFoundAgain) {
  DatagramPair net({.delay = 10ms, .drop = 0.2});
  net.converse(3, 10'000);
  net.start(1, test_credentials(1));
  net.run_until([&] { return !net.notices[0].empty(); });
  EXPECT_EQ(net.notices[0].front(), "second has restarted");
  net.run_until([&] {
    return net.node(0).membership().epoch() && net.node(1).membership().epoch() &&
           net.node(1).membership().epoch()->number > 1;
  });
  net.converse(3, 10'000);
  EXPECT_LT(net.now.count(), 10);
}

TEST(Datagrams, AProcessThatWasDisplacedByANamesakeIsTakenBack) {
  DatagramPair net({.delay = 10ms});
  net.converse(2, 100);
  // A second process with the same name and key calls from elsewhere, and is then stopped.
  Node twin({.names = {"first", "second"}, .self = {1, 1}, .team_id = UINT64_MAX}, net.now);
  DatagramTransport twins(twin, test_credentials(1));
  twin.expect(0, net.now);
  twins.peer(0).set_endpoints({net.addresses[0]});
  const std::uint64_t genuine = net.link_of(0).sessions().current()->peers_process;
  for (std::size_t read = net.sent.size();
       net.link_of(0).sessions().current()->peers_process == genuine; net.run_for(5ms)) {
    for (; read < net.sent.size(); ++read)
      twins.receive(net.sent[read].bytes, {net.addresses[0]}, net.now);
    while (const std::optional<Packet> datagram = twins.poll(0, net.now))
      net.inject(0, datagram->bytes, endpoint_number(9));
    ASSERT_LT(net.now.count(), 5);
  }
  net.converse(2, 10'000);
  EXPECT_LT(net.now.count(), 10);
}

TEST(Datagrams, APathThatDropsOnlyLongOnesIsNoticedAndCostsLittle) {
  DatagramPair net({.delay = 10ms});
  std::size_t mtu = 1000;
  net.wire = [&](const Datagram& datagram) {
    return std::vector<Seconds>(datagram.bytes.size() <= mtu ? 1 : 0);
  };
  net.converse(2, 100);
  net.send(0, noise(5000, 0));
  net.run_for(6s);
  EXPECT_TRUE(net.link_of(0).is_too_narrow());
  EXPECT_FALSE(net.link_of(0).is_up(net.now));
  // The recipient must know too, since it may be the only one that can dial ZeroMQ.
  EXPECT_FALSE(net.link_of(1).is_up(net.now));
  const std::uint64_t before = net.total(&TrafficRow::sent);
  net.run_for(20s);
  EXPECT_LT(net.total(&TrafficRow::sent) - before, 20 * 2000);
  EXPECT_GT(net.node(1).membership().contacts().at(0).silence(net.now), 20s);
  net.link_of(1).set_standby(true);
  mtu = 1500;
  EXPECT_TRUE(net.receive(1) == noise(5000, 0));
  net.run_for(100ms);
  EXPECT_TRUE(net.link_of(0).is_up(net.now));
  EXPECT_TRUE(net.link_of(1).is_up(net.now));
}

TEST(Datagrams, CallsThatAreHeardAndNeverAnsweredShowAOneWayLink) {
  DatagramPair net;
  net.wire = [](const Datagram& datagram) { return std::vector<Seconds>(datagram.sender); };
  net.send(1, "hello");
  net.run_for(10s);
  EXPECT_TRUE(net.link_of(0).is_one_way(5s));
  EXPECT_FALSE(net.link_of(1).is_one_way(5s));
  net.wire = [](const Datagram& /*datagram*/) { return std::vector<Seconds>(1); };
  net.receive(0);
  EXPECT_FALSE(net.link_of(0).is_one_way(5s));
}

}  // namespace
}  // namespace covey::net
