// Delivery and the emulator, in simulated time.

#include "common/net/link.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <span>

#include "common/net/conversation.h"
#include "tests/net/messages.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;

/// One process's end of a conversation over a direct link.
class End {
 public:
  End(const Conditions& conditions, std::uint64_t seed, MemberId self, Ledger& ledger)
      : ledger_(ledger), talk_(conditions), link_(conditions, seed, self, 1 - self, ledger) {}

  /// Whether chunks are as small as the emulator asks, and not as large as they may be.
  bool has_segments = false;

  const Delivery& delivery() const { return talk_.delivery; }
  void send(Channel channel, Message message) {
    talk_.delivery.send(channel, std::move(message), ledger_.phase());
  }
  void publish(Topic topic, Message message) {
    talk_.publisher.put(topic, std::move(message), ledger_.phase());
  }
  Seconds deadline() const {
    return std::min(link_.deadline(), talk_.deadline(link_.capacity().value_time));
  }

  std::optional<std::string> poll(Seconds now) {
    std::optional<Packet> packet = link_.poll(now, [&] {
      return talk_.poll(now, has_segments ? link_.capacity()
                                          : Capacity{.value_time = link_.capacity().value_time});
    });
    return packet ? std::optional(std::move(packet->bytes)) : std::nullopt;
  }

  struct Received {
    std::vector<Arrival> messages;
    std::optional<Value> value;
  };

  Received receive(std::string_view packet, Seconds now) {
    std::optional<Envelope> envelope = decode_envelope(packet);
    if (envelope && envelope->value) {
      return {.value = talk_.subscriber.admit(*envelope->value) ? envelope->value : std::nullopt};
    }
    if (!envelope || !talk_.delivery.receive(*envelope, now)) ledger_.reject();
    return {.messages = talk_.delivery.take_arrivals()};
  }

 private:
  Ledger& ledger_;
  Conversation talk_;
  Link link_;
};

/// Two processes and the wire between them.
class Simulation {
 public:
  /// How long the wire holds each copy of a packet, beyond what the emulator does to it.
  using Wire = std::function<std::vector<Seconds>()>;

  explicit Simulation(const Conditions& conditions, std::uint64_t seed = 1)
      : links{End(conditions, seed, 0, ledgers[0]), End(conditions, seed, 1, ledgers[1])} {}

  void run_until(const std::function<bool()>& done) {
    for (step(); !done(); step()) {
      Seconds next = std::min({links[0].deadline(), links[1].deadline(), alarm_});
      if (!on_wire_.empty()) next = std::min(next, on_wire_.begin()->first);
      if (next > 10h) throw std::runtime_error("the link has stalled");
      now = std::max(now, next);
    }
  }

  /// Sends a message, and returns when it has arrived.
  void hop(MemberId from, std::size_t size) {
    const std::size_t before = arrived[1 - from].size();
    links[from].send(Channel::kNeighbour, {.payload = std::string(size, 'x')});
    run_until([&] { return arrived[1 - from].size() > before; });
  }

  void converse(int rounds, std::size_t size) {
    for (int hops = 0; hops < 2 * rounds; ++hops) hop(hops % 2, size);
  }

  /// Calls `act` with 0, 1, 2 and so on, once in each period.
  void repeat(int times, Seconds period, const std::function<void(int)>& act) {
    for (int count = 0; count < times; ++count) {
      act(count);
      run_for(period);
    }
  }

  void run_for(Seconds span) {
    alarm_ = now + span;
    run_until([&] { return now >= alarm_; });
    alarm_ = kForever;
  }

  void settle() {
    run_until([&] { return links[0].delivery().idle() && links[1].delivery().idle(); });
  }

  std::uint64_t bytes(std::uint64_t TrafficRow::* column) const {
    return total(ledgers[0].traffic(), column) + total(ledgers[1].traffic(), column);
  }

  Seconds now{0};
  Wire wire = [] { return std::vector<Seconds>{0s}; };
  std::array<Ledger, 2> ledgers;
  std::array<End, 2> links;
  std::array<std::vector<Arrival>, 2> arrived;
  std::array<std::vector<Value>, 2> values;

 private:
  void transmit(MemberId from) {
    while (const std::optional<std::string> packet = links[from].poll(now)) {
      for (const Seconds hold : wire()) on_wire_.emplace(now + hold, std::pair(1 - from, *packet));
    }
  }

  void step() {
    transmit(0);
    transmit(1);
    if (!on_wire_.empty() && on_wire_.begin()->first <= now) {
      const auto [to, packet] = std::move(on_wire_.extract(on_wire_.begin()).mapped());
      auto [messages, value] = links[to].receive(packet, now);
      std::ranges::move(messages, std::back_inserter(arrived[to]));
      if (value) values[to].push_back(std::move(*value));
      transmit(to);
    }
  }

  std::multimap<Seconds, std::pair<MemberId, std::string>> on_wire_;
  Seconds alarm_ = kForever;
};

std::vector<Arrival> random_messages(std::mt19937_64& random) {
  const std::array<std::size_t, 7> sizes{0, 1, 300, 5000, kChunkBytes, kChunkBytes + 1, 400'000};
  std::vector<Arrival> messages(20);
  for (auto& [channel, message] : messages) {
    channel = static_cast<Channel>(random() % 3);
    message = {static_cast<std::uint32_t>(random() % 200),
               noise(sizes[random() % sizes.size()], random())};
  }
  return messages;
}

bool same(const Arrival& a, const Arrival& b) {
  return a.channel == b.channel && a.message.hops == b.message.hops &&
         a.message.payload == b.message.payload;
}

TEST(Delivery, MessagesArriveOnceAndInOrderDespiteLossDuplicationAndReordering) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    Simulation net({.delay = 20ms, .jitter = 15ms, .drop = 0.1 * static_cast<double>(seed % 8)},
                   seed);
    // More reordering than delivery was told to expect, and up to three copies.
    net.wire = [&] {
      std::vector<Seconds> holds(1 + random() % 3);
      for (Seconds& hold : holds) hold = 1ms * (random() % 300);
      return holds;
    };
    const std::array sent{random_messages(random), random_messages(random)};
    for (std::size_t i = 0; i < sent[0].size(); ++i) {
      for (const MemberId from : {0, 1}) {
        net.links[from].send(sent[from][i].channel, sent[from][i].message);
      }
      if (random() % 4 == 0) net.run_until([&] { return net.arrived[0].size() > i; });
    }
    net.settle();
    EXPECT_TRUE(std::ranges::equal(net.arrived[1], sent[0], same));
    EXPECT_TRUE(std::ranges::equal(net.arrived[0], sent[1], same));
    EXPECT_EQ(net.ledgers[0].traffic().rejected + net.ledgers[1].traffic().rejected, 0);
  }
}

TEST(Delivery, NothingIsResentOnALosslessLink) {
  for (const Conditions& conditions :
       std::vector<Conditions>{{},
                               {.delay = 100ms, .jitter = 100ms},
                               {.delay = 7s, .jitter = 1s},
                               {.bits_per_second = 1e6},
                               {.delay = 50ms, .jitter = 40ms, .bits_per_second = 1e6}}) {
    Simulation net(conditions);
    net.converse(5, 100);
    net.converse(3, 2 * kMegabyte);
    net.settle();
    EXPECT_EQ(net.bytes(&TrafficRow::resent), 0);
    EXPECT_LT(net.bytes(&TrafficRow::sent), 12 * kMegabyte * 1.002);
  }
}

TEST(Delivery, AStalledPeerCostsOnlyProbes) {
  Simulation net({});
  net.converse(5, 100);
  const std::uint64_t before = net.bytes(&TrafficRow::sent);
  net.wire = [&] { return std::vector{std::max<Seconds>(30s - net.now, 0s)}; };
  net.hop(0, kMegabyte);
  net.settle();
  EXPECT_EQ(net.bytes(&TrafficRow::resent), 0);
  EXPECT_LT(net.bytes(&TrafficRow::sent) - before, kMegabyte + 3000);
}

TEST(Delivery, EachHopTakesOneDelayWhateverItsSize) {
  Simulation net({.delay = 100ms});
  net.converse(2, 7 * kMegabyte);
  EXPECT_NEAR(net.now.count(), 0.4, 1e-9);
}

TEST(Delivery, AMessageLargerThanTheWindowTakesOneMoreRoundTrip) {
  Simulation net({.delay = 100ms});
  net.hop(0, kWindowChunks * kChunkBytes + 1);
  EXPECT_NEAR(net.now.count(), 0.3, 1e-9);
  EXPECT_EQ(net.arrived[1][0].message.payload.size(), kWindowChunks * kChunkBytes + 1);
}

TEST(Delivery, AcknowledgementsRideOnReplies) {
  Simulation net({.delay = 100ms});
  net.converse(50, 100);
  EXPECT_EQ(net.bytes(&TrafficRow::messages), 100);
  EXPECT_LE(net.bytes(&TrafficRow::sent), 100 * (100 + 8));
}

TEST(Delivery, HeavyLossCostsAFewRoundTripsAHopAndNoNeedlessResend) {
  constexpr int kRounds = 100;
  constexpr double kDrop = 0.45;
  Simulation net({.delay = 5ms, .jitter = 2ms, .drop = kDrop});
  net.converse(kRounds, kMegabyte / 2);
  EXPECT_LT(net.now / (2 * kRounds), 6 * 10ms);
  const double payload = kRounds * kMegabyte;
  EXPECT_LT(net.bytes(&TrafficRow::sent), 1.005 * payload);
  EXPECT_NEAR(net.bytes(&TrafficRow::resent) / payload, kDrop, 0.06);
}

TEST(Delivery, ResumesSoonAfterAnOutage) {
  Simulation net({.delay = 10ms});
  net.wire = [&] { return std::vector<Seconds>(net.now < 90s ? 0 : 1); };
  net.hop(0, 100);
  EXPECT_GT(net.now, 90s);
  EXPECT_LT(net.now, 91.1s);
}

TEST(Delivery, TheTimeoutFollowsTheLink) {
  Simulation net({});
  for (const Seconds one_way : {Seconds(1s), Seconds(10ms), Seconds(200ms)}) {
    net.wire = [&] { return std::vector{one_way}; };
    net.converse(80, 10);
    EXPECT_GT(net.links[0].delivery().timeout(), 2 * one_way);
    EXPECT_LT(net.links[0].delivery().timeout(), 2.2 * one_way + 30ms);
  }
}

TEST(Delivery, ResendsAreBookedToThePhaseOfTheirMessage) {
  Simulation net({.drop = 0.5});
  net.ledgers[0].set_phase("optimise");
  net.links[0].send(Channel::kToHub, {.payload = noise(2 * kMegabyte, 0)});
  net.ledgers[0].set_phase("certify");
  net.settle();
  const std::vector<TrafficRow> rows = net.ledgers[0].traffic().rows;
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[0].phase, "optimise");
  EXPECT_GT(rows[0].sent, 2 * kMegabyte);
  EXPECT_GT(rows[0].resent, 0);
  EXPECT_GT(rows[0].dropped, 0);
  EXPECT_EQ(rows[1].resent, 0);
  EXPECT_LT(rows[1].sent, 1000);
}

std::string packet_of(Chunk chunk) {
  return encode(Envelope{.chunk = std::make_shared<Chunk>(std::move(chunk))});
}

bool accepts(Delivery& delivery, std::string_view packet, Seconds now) {
  std::optional<Envelope> envelope = decode_envelope(packet);
  return envelope && delivery.receive(*envelope, now);
}

TEST(Delivery, ImpossiblePacketsAreRejectedAndChangeNothing) {
  Delivery delivery;
  for (const std::string& packet :
       {std::string(), std::string("\xff\xff\xff"), packet_of({.sequence = kWindowChunks + 1}),
        packet_of({.sequence = 1, .channel = static_cast<Channel>(4)}),
        packet_of({.sequence = 1, .remaining = kMaxMessageBytes, .payload = "x"}),
        packet_of({.sequence = 1, .remaining = UINT64_MAX, .payload = "x"}),
        packet_of({.sequence = 1, .payload = std::string(kChunkBytes + 1, 'x')}),
        packet_of({.sequence = 0, .payload = "x"}), encode(Envelope{.ack = {.through = 1}}),
        encode(Envelope{.ack = {.beyond = std::string(kWindowChunks, 1)}}),
        encode(Envelope{.ack = {.echo = 5}})}) {
    EXPECT_FALSE(accepts(delivery, packet, 0s)) << testing::PrintToString(packet.substr(0, 20));
  }
  EXPECT_EQ(delivery.deadline(), kForever);
  EXPECT_TRUE(accepts(delivery, packet_of({.sequence = 1, .payload = "good"}), 0s));
  EXPECT_EQ(delivery.take_arrivals().size(), 1);
}

TEST(Delivery, AMessageWhoseChunksDisagreeIsDroppedAndTheNextArrives) {
  Delivery delivery;
  EXPECT_TRUE(accepts(delivery, packet_of({.sequence = 1, .remaining = 1, .payload = "a"}), 0s));
  EXPECT_FALSE(accepts(delivery, packet_of({.sequence = 2, .payload = "bc"}), 0s));
  EXPECT_TRUE(accepts(delivery, packet_of({.sequence = 3, .payload = "next"}), 0s));
  const std::vector<Arrival> arrivals = delivery.take_arrivals();
  ASSERT_EQ(arrivals.size(), 1);
  EXPECT_EQ(arrivals[0].message.payload, "next");
}

TEST(Delivery, WhateverCorruptedPacketsSayItsOwnPacketsStayValid) {
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    std::minstd_rand random(seed + 1);
    Delivery delivery;
    delivery.send(Channel::kToHub, {.payload = "pending"}, 0);
    ASSERT_TRUE(delivery.poll(0s));
    std::string packet = encode(
        Envelope{std::make_shared<Chunk>(Chunk{2, Channel::kToHub, 7, 3, "abc"}), {1, "\2"}, 9});
    for (int i = 0; i < 2; ++i) packet[random() % packet.size()] = static_cast<char>(random());
    accepts(delivery, packet, 1s);
    while (const std::optional<Packet> reply = delivery.poll(2s)) {
      ASSERT_TRUE(decode_envelope(reply->bytes)) << "seed " << seed;
    }
  }
}

/// A value whose `hops` says when it was published.
Message numbered(int number, std::size_t size) {
  return {.hops = static_cast<std::uint32_t>(number), .payload = noise(size, number)};
}

TEST(Values, NeverGoBackInTimeDespiteLossDuplicationAndReordering) {
  constexpr int kTopics = 3;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    Simulation net({.delay = 20ms, .jitter = 15ms, .drop = 0.4}, seed);
    net.wire = [&] {
      std::vector<Seconds> holds(1 + random() % 3);
      for (Seconds& hold : holds) hold = 1ms * (random() % 100);
      return holds;
    };
    net.repeat(600, 2ms, [&](int i) { net.links[0].publish(i % kTopics, numbered(i + 1, 50)); });
    net.run_for(1s);
    std::array<std::uint32_t, kTopics> newest{};
    for (const auto& [serial, topic, message] : net.values[1]) {
      ASSERT_GT(message.hops, std::exchange(newest.at(topic), message.hops));
      ASSERT_EQ((message.hops - 1) % kTopics, topic);
      ASSERT_EQ(message.payload, noise(50, message.hops));
    }
    EXPECT_GT(std::ranges::min(newest), 550);
    EXPECT_EQ(net.ledgers[1].traffic().rejected, 0);
  }
}

TEST(Values, AreBookedButNeverAcknowledgedOrResent) {
  Simulation net({.delay = 100ms, .drop = 0.4});
  net.ledgers[0].set_phase("optimise");
  net.repeat(1000, 1ms, [&](int i) { net.links[0].publish(0, numbered(i, 1000)); });
  net.ledgers[0].set_phase("certify");
  EXPECT_TRUE(net.links[0].delivery().idle());
  net.run_for(10s);
  const std::vector<TrafficRow> rows = net.ledgers[0].traffic().rows;
  ASSERT_EQ(rows.size(), 1);
  EXPECT_EQ(rows[0].phase, "optimise");
  EXPECT_EQ(rows[0].messages, net.values[1].size());
  EXPECT_NEAR(rows[0].messages, 600, 50);
  EXPECT_NEAR(rows[0].sent + rows[0].dropped, 1000 * 1021, 1000);
  EXPECT_EQ(net.values[1].size(), rows[0].messages);
  EXPECT_EQ(net.bytes(&TrafficRow::sent), rows[0].sent);
}

TEST(Values, ATopicIsNotOvertakenByAnother) {
  Subscriber subscriber;
  EXPECT_TRUE(subscriber.admit({.serial = 3, .topic = 0}));
  EXPECT_TRUE(subscriber.admit({.serial = 2, .topic = 1}));
  EXPECT_FALSE(subscriber.admit({.serial = 1, .topic = 0}));
}

TEST(Values, FillANarrowLinkInTurnAndStayFresh) {
  // Each value takes 10 ms to cross, and forty are published in that time.
  constexpr Topic kTopics = 4;
  Simulation net({.delay = 100ms, .bits_per_second = 8e5});
  net.repeat(2000, 1ms, [&](int i) {
    for (Topic topic = 0; topic < kTopics; ++topic) net.links[0].publish(topic, numbered(i, 977));
  });
  const std::vector<Value>& values = net.values[1];
  ASSERT_NEAR(values.size(), 190, 1);
  for (std::size_t i = 0; i < values.size(); ++i) ASSERT_EQ(values[i].topic, i % kTopics);
  EXPECT_GE(values.back().message.hops, 2000 - 100 - 2 * 10 - 1);
  net.run_for(1s);
  for (const Value& last : std::span(values).last(kTopics)) EXPECT_EQ(last.message.hops, 1999);
}

TEST(Values, DelayAMessageByOneValueAtMost) {
  Simulation net({.delay = 100ms, .bits_per_second = 8e5});
  for (Topic topic = 0; topic < kMaxTopics; ++topic) net.links[0].publish(topic, numbered(0, 977));
  net.run_for(1s);
  net.hop(0, 10'000);
  EXPECT_LT(net.now, 1s + 100ms + 100ms + 11ms);
}

TEST(Values, DoNotCrowdMessagesOutOfALongLink) {
  for (const auto& [count, size] : {std::pair<int, std::size_t>(70'000, 1), {400, kChunkBytes}}) {
    Simulation net({.delay = 10s});
    const Message value = numbered(0, size);
    net.repeat(count, 1us, [&](int) { net.links[0].publish(0, value); });
    net.hop(0, 100);
    EXPECT_LT(net.now, 10.1s);
    EXPECT_EQ(net.bytes(&TrafficRow::dropped), 0);
    EXPECT_LT(net.values[1].size(), 0.7 * count);
  }
}

TEST(Values, ImpossibleOnesAreRejectedAndChangeNothing) {
  Ledger ledger;
  End link({}, 0, 0, ledger);
  const std::vector<Envelope> impossible{
      {.value = Value{.serial = 0}},
      {.value = Value{.serial = 9, .topic = kMaxTopics}},
      {.value = Value{.serial = 9, .message = numbered(0, kMaxPublishedBytes + 1)}},
      {.probe = 1, .value = Value{.serial = 9}}};
  for (const Envelope& envelope : impossible)
    EXPECT_FALSE(link.receive(encode(envelope), 0s).value);
  EXPECT_EQ(ledger.traffic().rejected, impossible.size());
  const Envelope largest{.value = Value{.serial = 1, .message = numbered(0, kMaxPublishedBytes)}};
  EXPECT_TRUE(link.receive(encode(largest), 0s).value);
}

/// When each of many packets, all sent at time 0, comes out.
std::vector<double> crossing_times(Emulator emulator, int packets, std::size_t size = 1) {
  for (int i = 0; i < packets; ++i) emulator.push({.bytes = std::string(size, 'x')}, 0s);
  std::vector<double> times;
  for (Seconds due = emulator.deadline(); due < kForever; due = emulator.deadline()) {
    EXPECT_FALSE(emulator.pop(due - 1ns));
    if (emulator.pop(due)) times.push_back(due.count());
  }
  return times;
}

TEST(Emulator, DropsAndDelaysAsAsked) {
  const std::vector<double> times =
      crossing_times({{.delay = 100ms, .jitter = 40ms, .drop = 0.45}, 1, 0, 1}, 20'000);
  EXPECT_NEAR(times.size(), 11'000, 250);
  for (const int quarter : {0, 1, 2, 3, 4}) {
    EXPECT_NEAR(times[(times.size() - 1) * quarter / 4], 0.06 + 0.02 * quarter, 0.0015);
  }
}

TEST(Emulator, JitterNeverMakesADelayNegative) {
  EXPECT_EQ(crossing_times({{.delay = 1ms, .jitter = 10ms}, 1, 0, 1}, 100).front(), 0);
}

TEST(Emulator, PacketsQueueForTheBandwidth) {
  const std::vector<double> times =
      crossing_times({{.delay = 1s, .bits_per_second = 8000}, 1, 0, 1}, 10, 98);
  EXPECT_NEAR(times.front(), 1.1, 1e-9);
  EXPECT_NEAR(times.back(), 2.0, 1e-9);
}

TEST(Emulator, ALostPacketTakesItsTurnAtTheBandwidthToo) {
  const std::vector<double> times =
      crossing_times({{.drop = 0.5, .bits_per_second = 8000}, 1, 0, 1}, 1000, 98);
  EXPECT_NEAR(times.size(), 500, 50);
  EXPECT_NEAR(times.back(), 100, 1);
}

TEST(Emulator, AboveTcpItLosesSegmentsAndNotWholeChunks) {
  Simulation net({.delay = 1ms, .drop = 0.2});
  net.links[0].has_segments = true;
  net.links[0].send(Channel::kNeighbour, {.payload = noise(kChunkBytes, 0)});
  net.run_until([&] { return !net.arrived[1].empty(); });
  EXPECT_TRUE(net.arrived[1][0].message.payload == noise(kChunkBytes, 0));
  EXPECT_GT(net.ledgers[0].traffic().rows.at(0).messages, kChunkBytes / 1448);
  EXPECT_NEAR(net.bytes(&TrafficRow::dropped), kChunkBytes / 4.0, kChunkBytes / 8.0);
}

TEST(Emulator, EachSeedAndDirectionHasItsOwnRepeatableLuck) {
  const auto luck = [](std::uint64_t seed, MemberId from, MemberId to) {
    return crossing_times({{.delay = 1s, .jitter = 1s, .drop = 0.3}, seed, from, to}, 20);
  };
  EXPECT_EQ(luck(1, 0, 1), luck(1, 0, 1));
  EXPECT_NE(luck(1, 0, 1), luck(2, 0, 1));
  EXPECT_NE(luck(1, 0, 1), luck(1, 1, 0));
}

}  // namespace
}  // namespace covey::net
