// Both transports. Sockets are real, on loopback, with a thread for each process.

#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <future>
#include <list>

#include <zmq.hpp>

#include "common/base/errors.h"
#include "common/net/envelope.h"
#include "common/net/memory_network.h"
#include "common/net/socket_transport.h"
#include "tests/net/messages.h"
#include "tests/net/relay.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr Seconds kPatience = 30s;
constexpr std::uint64_t kTeamId = 0xC0FFEE'C0FFEE;

std::string next_payload(Transport& transport, Rank from, Channel channel = Channel::kNeighbour) {
  return transport.receive(from, channel, kPatience).value().payload;
}

/// Each member listens on a port of its own, and is reached through a relay.
class RelayedTeam {
 public:
  explicit RelayedTeam(Rank size, const Conditions& conditions = {}, std::uint64_t seed = 0)
      : options_{.conditions = conditions, .seed = seed, .team_id = kTeamId} {
    for (Rank rank = 0; rank < size; ++rank) {
      sockets_.push_back(listen_on_loopback());
      options_.addresses.push_back(relays.emplace_back(sockets_.back().port).address());
    }
  }

  /// To be used once for each rank.
  SocketOptions options(Rank rank) const {
    SocketOptions options = options_;
    options.rank = rank;
    options.listen_fd = sockets_[rank].fd;
    return options;
  }

  /// Rank 0 answers each of the others, round after round, and each leaves as soon as it can.
  Traffic run_rounds(int rounds, std::size_t size) const {
    std::vector<std::future<Traffic>> members;
    members.reserve(sockets_.size());
    for (Rank rank = 0; rank < sockets_.size(); ++rank) {
      members.push_back(std::async(std::launch::async, [=, this] {
        SocketTransport transport(options(rank));
        for (int round = 0; round < rounds; ++round) play(transport, rank, noise(size, round));
        EXPECT_TRUE(transport.close(kPatience));
        return transport.traffic();
      }));
    }
    Traffic all;
    for (std::future<Traffic>& member : members) {
      const Traffic own = member.get();
      all.rows.insert(all.rows.end(), own.rows.begin(), own.rows.end());
      EXPECT_EQ(own.rejected, 0);
    }
    return all;
  }

  double relayed_bytes() const {
    double bytes = 0;
    for (const Relay& relay : relays) bytes += static_cast<double>(relay.bytes());
    return bytes;
  }

  std::list<Relay> relays;

 private:
  void play(Transport& transport, Rank rank, const std::string& payload) const {
    if (rank != 0) {
      transport.send(0, Channel::kToHub, {.payload = payload});
      EXPECT_TRUE(next_payload(transport, 0, Channel::kFromHub) == payload);
      return;
    }
    for (Rank other = 1; other < sockets_.size(); ++other) {
      transport.send(other, Channel::kFromHub,
                     {.payload = next_payload(transport, other, Channel::kToHub)});
    }
  }

  SocketOptions options_;
  std::vector<ListeningSocket> sockets_;
};

std::uint16_t unused_port() {
  const ListeningSocket socket = listen_on_loopback();
  close(socket.fd);
  return socket.port;
}

void expect_the_transport_contract(Transport& first, Transport& second) {
  first.send(1, Channel::kToHub, {3, 7, "one"});
  first.set_phase("optimise");
  first.send(1, Channel::kNeighbour, {.payload = "aside"});
  first.send(1, Channel::kToHub, {.payload = ""});
  first.send(0, Channel::kToHub, {.payload = "own"});

  EXPECT_EQ(next_payload(second, 0), "aside");
  const Message one = second.receive(0, Channel::kToHub, kPatience).value();
  EXPECT_EQ(std::tie(one.epoch, one.hops, one.payload), std::tuple(3U, 7U, "one"));
  EXPECT_EQ(next_payload(second, 0, Channel::kToHub), "");
  EXPECT_FALSE(second.receive(0, Channel::kToHub, 0s));
  EXPECT_EQ(next_payload(first, 0, Channel::kToHub), "own");

  const std::vector<TrafficRow> rows = first.traffic().rows;
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(std::tie(rows[0].phase, rows[0].peer), std::tuple("start", 1U));
  EXPECT_EQ(std::tie(rows[1].phase, rows[1].peer), std::tuple("optimise", 1U));
}

void expect_the_newest_value(Transport& first, Transport& second) {
  first.send(1, Channel::kNeighbour, {.payload = "connected"});
  next_payload(second, 0);
  first.publish(1, 0, {.payload = "old"});
  first.publish(1, 0, {3, 7, "new"});
  first.publish(1, kMostTopics - 1, {.payload = noise(kMostPublishedBytes, 0)});
  first.publish(0, 0, {.payload = "own"});
  first.send(1, Channel::kNeighbour, {.payload = "behind the values"});
  next_payload(second, 0);

  const Message newest = second.take_newest(0, 0).value();
  EXPECT_EQ(std::tie(newest.epoch, newest.hops, newest.payload), std::tuple(3U, 7U, "new"));
  EXPECT_FALSE(second.take_newest(0, 0));
  EXPECT_TRUE(second.take_newest(0, kMostTopics - 1).value().payload ==
              noise(kMostPublishedBytes, 0));
  EXPECT_EQ(first.take_newest(0, 0).value().payload, "own");
  EXPECT_GT(total(first.traffic(), &TrafficRow::sent), kMostPublishedBytes);
  EXPECT_THROW(first.publish(1, kMostTopics, {}), std::out_of_range);
  EXPECT_THROW(first.publish(1, 0, {.payload = noise(kMostPublishedBytes + 1, 0)}),
               std::length_error);
}

TEST(MemoryNetwork, KeepsTheNewestValue) {
  MemoryNetwork network(2);
  expect_the_newest_value(network.transport(0), network.transport(1));
}

TEST(SocketTransport, KeepsTheNewestValue) {
  const RelayedTeam team(2);
  SocketTransport first(team.options(0));
  SocketTransport second(team.options(1));
  expect_the_newest_value(first, second);
}

TEST(SocketTransport, ValuesOnANarrowLinkHoldUpNeitherMessagesNorClosing) {
  // All the values together would take five minutes.
  const RelayedTeam team(2, {.bits_per_second = 1e6});
  SocketTransport first(team.options(0));
  SocketTransport second(team.options(1));
  first.send(1, Channel::kNeighbour, {.payload = "connected"});
  next_payload(second, 0);
  const Message value{.payload = noise(10'000, 0)};
  for (Topic topic = 0; topic < kMostTopics; ++topic) first.publish(1, topic, value);
  first.send(1, Channel::kNeighbour, {.payload = "urgent"});
  EXPECT_EQ(next_payload(second, 0), "urgent");
  EXPECT_TRUE(first.close(kPatience));
  EXPECT_FALSE(second.take_newest(0, kMostTopics - 1));
}

TEST(SocketTransport, APeerThatStartsLaterIsSentOnlyTheNewestValue) {
  const ListeningSocket own = listen_on_loopback();
  const std::vector addresses{loopback_address(own.port), loopback_address(unused_port())};
  SocketTransport early({.rank = 0, .addresses = addresses, .listen_fd = own.fd});
  for (int i = 1; i <= 1000; ++i) early.publish(1, 0, {.payload = std::to_string(i)});

  SocketTransport late({.rank = 1, .addresses = addresses});
  std::optional<Message> value;
  for (int tries = 0; tries < 10'000 && !value; ++tries) {
    ASSERT_FALSE(late.receive(0, Channel::kNeighbour, 1ms));
    value = late.take_newest(0, 0);
  }
  EXPECT_EQ(value.value().payload, "1000");
  EXPECT_EQ(total(early.traffic(), &TrafficRow::messages), 1);
}

TEST(SocketTransport, ABurstThatFillsTheSocketsQueueLosesNothing) {
  // The delay releases the whole burst at once.
  const RelayedTeam team(2, {.delay = 20ms});
  SocketTransport first(team.options(0));
  SocketTransport second(team.options(1));
  const std::string payload = noise(kWindowChunks * kChunkBytes / 2, 0);
  first.send(1, Channel::kNeighbour, {.payload = payload});
  EXPECT_TRUE(next_payload(second, 0) == payload);
  EXPECT_EQ(total(first.traffic(), &TrafficRow::resent), 0);
}

TEST(MemoryNetwork, KeepsTheContractAndCountsPayloads) {
  MemoryNetwork network(2);
  expect_the_transport_contract(network.transport(0), network.transport(1));
  EXPECT_EQ(total(network.transport(0).traffic(), &TrafficRow::messages), 3);
  EXPECT_EQ(total(network.transport(0).traffic(), &TrafficRow::sent), 8);
  EXPECT_EQ(total(network.transport(1).traffic(), &TrafficRow::received), 8);
}

TEST(SocketTransport, KeepsTheContractAndConnectsOnlyWhereNeeded) {
  const RelayedTeam team(3);
  SocketTransport first(team.options(0));
  SocketTransport second(team.options(1));
  const SocketTransport bystander(team.options(2));
  expect_the_transport_contract(first, second);
  EXPECT_TRUE(team.relays.back().captures().empty());
}

TEST(SocketTransport, TheLedgerAgreesWithARelay) {
  for (const auto& [rounds, size] : {std::pair(1, 10), {20, 250}, {2, 700'000}}) {
    const RelayedTeam team(5);
    const Traffic traffic = team.run_rounds(rounds, size);
    // Only the last probes and acknowledgements, written as the peer leaves, can go astray.
    EXPECT_NEAR(total(traffic, &TrafficRow::sent), team.relayed_bytes(), 100);
    EXPECT_EQ(total(traffic, &TrafficRow::resent), 0);
  }
}

TEST(SocketTransport, NobodyIsStrandedOrKeptWaitingUnderHeavyLoss) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const RelayedTeam team(5, {.delay = 1ms, .jitter = 1ms, .drop = 0.45}, seed);
    const Traffic traffic = team.run_rounds(3, 200'000);
    EXPECT_GT(total(traffic, &TrafficRow::dropped), 0);
    EXPECT_NEAR(total(traffic, &TrafficRow::sent) / team.relayed_bytes(), 1, 0.001);
  }
}

TEST(SocketTransport, ACaptureYieldsThePayloadsThatWereSent) {
  const RelayedTeam team(2, {.drop = 0.3});
  team.run_rounds(2, 300'000);
  const std::vector<Relay::Capture> captures = team.relays.front().captures();
  ASSERT_EQ(captures.size(), 1);
  EXPECT_TRUE(payloads_in(captures[0].to_target) ==
              std::vector({noise(300'000, 0), noise(300'000, 1)}));
  EXPECT_TRUE(payloads_in(captures[0].from_target).empty());
}

TEST(SocketTransport, ReachesAPeerByNameThatStartsLater) {
  const ListeningSocket own = listen_on_loopback();
  const std::vector<std::string> addresses{loopback_address(own.port),
                                           "tcp://localhost:" + std::to_string(unused_port())};
  SocketTransport early({.rank = 0, .addresses = addresses, .listen_fd = own.fd});
  early.send(1, Channel::kNeighbour, {.payload = "waiting"});
  EXPECT_FALSE(early.receive(1, Channel::kNeighbour, 50ms));
  EXPECT_EQ(total(early.traffic(), &TrafficRow::sent), 0);

  SocketTransport late({.rank = 1, .addresses = addresses});
  EXPECT_TRUE(early.close(kPatience));
  EXPECT_EQ(next_payload(late, 0), "waiting");
  EXPECT_EQ(total(early.traffic(), &TrafficRow::resent), 0);
}

TEST(SocketTransport, ClosingGivesUpOnAPeerThatNeverCame) {
  const RelayedTeam team(2);
  close(team.options(1).listen_fd);
  SocketTransport alone(team.options(0));
  alone.send(1, Channel::kNeighbour, {.payload = "anyone?"});
  EXPECT_FALSE(alone.close(20ms));
  alone.send(1, Channel::kNeighbour, {.payload = "discarded"});
  EXPECT_EQ(total(alone.traffic(), &TrafficRow::sent), 0);
}

TEST(SocketTransport, ClosingDoesNotWaitForAPeerThatHasLeft) {
  const RelayedTeam team(2);
  SocketTransport stayer(team.options(0));
  SocketTransport leaver(team.options(1));
  leaver.send(0, Channel::kNeighbour, {.payload = "goodbye"});
  ASSERT_TRUE(leaver.close(kPatience));
  stayer.send(1, Channel::kNeighbour, {.payload = "too late"});
  EXPECT_TRUE(stayer.close(kPatience));
}

TEST(SocketTransport, StrangersAndGarbageAreCountedAndDropped) {
  const RelayedTeam team(2);
  SocketTransport target(team.options(0));
  const std::string forged =
      encode(Envelope{.chunk = std::make_shared<Chunk>(Chunk{.sequence = 1, .payload = "forged"})});
  const std::string member = encode(Greeting{.team_id = kTeamId, .from = 1});
  const std::vector<std::pair<std::string, std::vector<std::string>>> attempts{
      {"not a greeting", {forged}},
      {encode(Greeting{.team_id = kTeamId + 1, .from = 1}), {forged}},
      {encode(Greeting{.version = kProtocolVersion + 1, .team_id = kTeamId, .from = 1}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 0}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 2}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 1, .to = 1}), {forged}},
      {member, {"\xff\xff"}},
      {member, {forged, forged}}};

  zmq::context_t context;
  std::uint64_t expected = 0;
  for (const auto& [greeting, frames] : attempts) {
    zmq::socket_t socket(context, zmq::socket_type::dealer);
    socket.set(zmq::sockopt::linger, 0);
    socket.set(zmq::sockopt::routing_id, greeting);
    socket.connect(team.relays.front().address());
    for (const std::string& frame : frames) {
      const bool last = &frame == &frames.back();
      socket.send(zmq::buffer(frame), last ? zmq::send_flags::none : zmq::send_flags::sndmore);
    }
    ++expected;
    for (int tries = 0; tries < 10'000 && target.traffic().rejected < expected; ++tries) {
      ASSERT_FALSE(target.receive(1, Channel::kNeighbour, 1ms));
    }
    ASSERT_EQ(target.traffic().rejected, expected);
  }

  SocketTransport genuine(team.options(1));
  genuine.send(0, Channel::kNeighbour, {.payload = "genuine"});
  EXPECT_EQ(next_payload(target, 1), "genuine");
}

TEST(SocketTransport, SaysWhyItCannotListen) {
  const ListeningSocket taken = listen_on_loopback();
  const std::string address = loopback_address(taken.port);
  EXPECT_THAT([&] { SocketTransport({.addresses = {address}}); },
              ThrowsMessage<std::runtime_error>(AllOf(HasSubstr(address), HasSubstr("in use"))));
  close(taken.fd);
}

TEST(SocketTransport, NamesAMalformedAddress) {
  for (const char* address : {"localhost:80", "tcp://localhost", "tcp://:80", "tcp://localhost:0",
                              "tcp://localhost:65536", "tcp://localhost:80x", "tcp://localhost:"}) {
    EXPECT_THAT([&] { SocketTransport({.addresses = {address}}); },
                ThrowsMessage<InputError>(HasSubstr(address)));
  }
}

TEST(SocketTransport, HandlesASignalThatWasPendingAtTheStart) {
  sigset_t terminate;
  sigset_t before;
  sigemptyset(&terminate);
  sigaddset(&terminate, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &terminate, &before);
  kill(getpid(), SIGTERM);

  std::promise<int> caught;
  const RelayedTeam team(1);
  SocketOptions options = team.options(0);
  options.on_signal = [&](int signal) { caught.set_value(signal); };
  const SocketTransport transport(options);
  EXPECT_EQ(caught.get_future().get(), SIGTERM);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

}  // namespace
}  // namespace covey::net
