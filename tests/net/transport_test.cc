// Both transports. Sockets are real, on loopback, with a thread for each process.

#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <future>

#include <zmq.hpp>

#include "common/base/errors.h"
#include "common/net/envelope.h"
#include "common/net/memory_network.h"
#include "tests/net/messages.h"
#include "tests/net/process.h"

namespace covey::net {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string next_payload(Transport& transport, MemberId from,
                         Channel channel = Channel::kNeighbour) {
  return transport.receive(from, channel, kTimeout).value().payload;
}

void play_round(Process& process, MemberId id, MemberId size, const std::string& payload) {
  if (id != 0) {
    process->send(0, Channel::kToHub, {.payload = payload});
    EXPECT_TRUE(process.next_payload(0, Channel::kFromHub) == payload);
    return;
  }
  for (MemberId other = 1; other < size; ++other) {
    process->send(other, Channel::kFromHub,
                  {.payload = process.next_payload(other, Channel::kToHub)});
  }
}

/// Member 0 answers each of the others, round after round, and each leaves as soon as it may.
Traffic run_rounds(const RelayedTeam& team, int rounds, std::size_t size) {
  std::vector<std::future<Traffic>> members;
  members.reserve(team.size());
  for (MemberId id = 0; id < team.size(); ++id) {
    members.push_back(std::async(std::launch::async, [=, &team] {
      Process process(team.options(id));
      for (int round = 0; round < rounds; ++round)
        play_round(process, id, team.size(), noise(size, round));
      EXPECT_TRUE(process.part());
      return process.host.close();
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

std::uint16_t unused_port() {
  const ListeningSocket socket = open_listening_socket();
  close(socket.fd);
  return socket.port;
}

void expect_the_transport_contract(Transport& first, Transport& second) {
  first.send(1, Channel::kToHub, {7, "one"});
  first.set_phase("optimise");
  first.send(1, Channel::kNeighbour, {.payload = "aside"});
  first.send(1, Channel::kToHub, {.payload = ""});
  first.send(0, Channel::kToHub, {.payload = "own"});

  EXPECT_EQ(next_payload(second, 0), "aside");
  const Message one = second.receive(0, Channel::kToHub, kTimeout).value();
  EXPECT_EQ(std::tie(one.hops, one.payload), std::tuple(7U, "one"));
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
  first.publish(1, 0, {7, "new"});
  first.publish(1, kMaxTopics - 1, {.payload = noise(kMaxPublishedBytes, 0)});
  first.publish(0, 0, {.payload = "own"});
  first.send(1, Channel::kNeighbour, {.payload = "behind the values"});
  next_payload(second, 0);

  const Message newest = second.take_newest(0, 0).value();
  EXPECT_EQ(std::tie(newest.hops, newest.payload), std::tuple(7U, "new"));
  EXPECT_FALSE(second.take_newest(0, 0));
  EXPECT_TRUE(second.take_newest(0, kMaxTopics - 1).value().payload ==
              noise(kMaxPublishedBytes, 0));
  EXPECT_EQ(first.take_newest(0, 0).value().payload, "own");
  EXPECT_GT(total(first.traffic(), &TrafficRow::sent), kMaxPublishedBytes);
  EXPECT_THROW(first.publish(1, kMaxTopics, {}), std::out_of_range);
  EXPECT_THROW(first.publish(1, 0, {.payload = noise(kMaxPublishedBytes + 1, 0)}),
               std::length_error);
}

TEST(MemoryNetwork, KeepsTheNewestValue) {
  MemoryNetwork network(2);
  expect_the_newest_value(network.transport(0), network.transport(1));
}

TEST(SocketHost, KeepsTheNewestValue) {
  const RelayedTeam team(2);
  Process first(team.options(0));
  Process second(team.options(1));
  expect_the_newest_value(first.session, second.session);
}

TEST(SocketHost, ValuesOnANarrowLinkHoldUpNoMessage) {
  // All the values together would take five minutes.
  const RelayedTeam team(2, {.bits_per_second = 1e6});
  Process first(team.options(0));
  Process second(team.options(1));
  first->send(1, Channel::kNeighbour, {.payload = "connected"});
  second.next_payload(0);
  const Message value{.payload = noise(10'000, 0)};
  for (Topic topic = 0; topic < kMaxTopics; ++topic) first->publish(1, topic, value);
  first->send(1, Channel::kNeighbour, {.payload = "urgent"});
  EXPECT_EQ(second.next_payload(0), "urgent");
  EXPECT_FALSE(second->take_newest(0, kMaxTopics - 1));
}

TEST(SocketHost, APeerThatStartsLaterIsSentOnlyTheNewestValue) {
  const ListeningSocket own = open_listening_socket();
  const std::vector addresses{loopback_address(own.port), loopback_address(unused_port())};
  Process early(options_for(0, addresses, own.fd));
  for (int i = 1; i <= 1000; ++i) early->publish(1, 0, {.payload = std::to_string(i)});

  Process late(options_for(1, addresses));
  std::optional<Message> value;
  for (int tries = 0; tries < 10'000 && !value; ++tries) {
    ASSERT_FALSE(late->receive(0, Channel::kNeighbour, 1ms));
    value = late->take_newest(0, 0);
  }
  EXPECT_EQ(value.value().payload, "1000");
  EXPECT_EQ(total(early->traffic(), &TrafficRow::messages), 1);
}

TEST(SocketHost, ABurstThatFillsTheSocketsQueueLosesNothing) {
  // The delay releases the whole burst at once.
  const RelayedTeam team(2, {.delay = 20ms});
  Process first(team.options(0));
  Process second(team.options(1));
  const std::string payload = noise(kWindowChunks * kChunkBytes / 2, 0);
  first->send(1, Channel::kNeighbour, {.payload = payload});
  EXPECT_TRUE(second.next_payload(0) == payload);
  EXPECT_EQ(total(first->traffic(), &TrafficRow::resent), 0);
}

TEST(MemoryNetwork, KeepsTheContractAndCountsPayloads) {
  MemoryNetwork network(2);
  expect_the_transport_contract(network.transport(0), network.transport(1));
  EXPECT_EQ(total(network.transport(0).traffic(), &TrafficRow::messages), 3);
  EXPECT_EQ(total(network.transport(0).traffic(), &TrafficRow::sent), 8);
  EXPECT_EQ(total(network.transport(1).traffic(), &TrafficRow::received), 8);
}

TEST(SocketHost, KeepsTheContractAndConnectsOnlyWhereNeeded) {
  const RelayedTeam team(3);
  Process first(team.options(0));
  Process second(team.options(1));
  const Process bystander(team.options(2));
  expect_the_transport_contract(first.session, second.session);
  EXPECT_TRUE(team.relays.back().captures().empty());
}

TEST(SocketHost, TheLedgerAgreesWithARelay) {
  for (const auto& [rounds, size] : {std::pair(1, 10), {20, 250}, {2, 700'000}}) {
    const RelayedTeam team(5);
    const Traffic traffic = run_rounds(team, rounds, size);
    // Only the last probes and acknowledgements, written as the peer leaves, can go astray.
    EXPECT_NEAR(total(traffic, &TrafficRow::sent), team.relayed_bytes(), 100);
    EXPECT_EQ(total(traffic, &TrafficRow::resent), 0);
  }
}

TEST(SocketHost, NobodyIsStrandedOrKeptWaitingUnderHeavyLoss) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const RelayedTeam team(5, {.delay = 1ms, .jitter = 1ms, .drop = 0.45}, seed);
    const Traffic traffic = run_rounds(team, 3, 200'000);
    EXPECT_GT(total(traffic, &TrafficRow::dropped), 0);
    EXPECT_NEAR(total(traffic, &TrafficRow::sent) / team.relayed_bytes(), 1, 0.001);
  }
}

TEST(SocketHost, ACaptureYieldsThePayloadsThatWereSent) {
  const RelayedTeam team(2, {.drop = 0.3});
  run_rounds(team, 2, 300'000);
  const std::vector<Relay::Capture> captures = team.relays.front().captures();
  ASSERT_EQ(captures.size(), 1);
  EXPECT_TRUE(payloads_in(captures[0].to_target) ==
              std::vector({noise(300'000, 0), noise(300'000, 1)}));
  EXPECT_TRUE(payloads_in(captures[0].from_target).empty());
}

TEST(SocketHost, ReachesAPeerByNameThatStartsLater) {
  const ListeningSocket own = open_listening_socket();
  const std::vector<std::string> addresses{loopback_address(own.port),
                                           "tcp://localhost:" + std::to_string(unused_port())};
  Process early(options_for(0, addresses, own.fd));
  early->send(1, Channel::kNeighbour, {.payload = "waiting"});
  EXPECT_FALSE(early->receive(1, Channel::kNeighbour, 50ms));
  EXPECT_EQ(total(early->traffic(), &TrafficRow::sent), 0);

  Process late(options_for(1, addresses));
  EXPECT_EQ(late.next_payload(0), "waiting");
  EXPECT_EQ(total(early->traffic(), &TrafficRow::resent), 0);
}

TEST(SocketHost, NobodyLeavesBeforeAllHaveFinished) {
  const RelayedTeam team(2);
  Process first(team.options(0));
  Process second(team.options(1));
  first->send(1, Channel::kNeighbour, {.payload = "goodbye"});
  EXPECT_FALSE(first.part(50ms));
  EXPECT_EQ(second.next_payload(0), "goodbye");
  EXPECT_TRUE(second.part());
  EXPECT_TRUE(first.part());
  EXPECT_THROW(first->receive(1, Channel::kNeighbour, 0s), Stopped);
}

TEST(SocketHost, AnotherProtocolVersionIsNamed) {
  const RelayedTeam team(2);
  SocketOptions options = team.options(0);
  options.node.timeouts.patience = 300ms;
  Process target(std::move(options));
  zmq::context_t context;
  zmq::socket_t socket(context, zmq::socket_type::dealer);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::routing_id,
             encode(Greeting{.version = 9, .team_id = kTeamId, .from = 1}));
  socket.connect(team.relays.front().address());
  const auto objects = [](const Node& node) { return node.withdrawal_reason().has_value(); };
  for (int calls = 0; !target.host.wait(objects, 10ms); ++calls) {
    ASSERT_LT(calls, 900);
    socket.send(zmq::str_buffer("anything"));
  }
  target.host.act([](Node& node, Seconds /*now*/) {
    EXPECT_THAT(*node.withdrawal_reason(),
                HasSubstr("member1: the protocol version is 9 there and 3 here"));
  });
}

TEST(SocketHost, StrangersAndGarbageAreCountedAndDropped) {
  const RelayedTeam team(2);
  Process target(team.options(0));
  const std::string forged =
      encode(Envelope{.chunk = std::make_shared<Chunk>(Chunk{.sequence = 1, .payload = "forged"})});
  const std::uint32_t config = SharedConfig().digest();
  const std::string member = encode(Greeting{.team_id = kTeamId, .from = 1, .config = config});
  const std::vector<std::pair<std::string, std::vector<std::string>>> attempts{
      {"not a greeting", {forged}},
      {encode(Greeting{.team_id = kTeamId + 1, .from = 1}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 0}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 2}), {forged}},
      {encode(Greeting{.team_id = kTeamId, .from = 1, .to = 1, .config = config}), {forged}},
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
    ASSERT_TRUE(target.has_rejected(++expected));
    ASSERT_FALSE(target->receive(1, Channel::kNeighbour, 0s));
    ASSERT_EQ(target->traffic().rejected, expected);
  }

  Process genuine(team.options(1));
  genuine->send(0, Channel::kNeighbour, {.payload = "genuine"});
  EXPECT_EQ(target.next_payload(1), "genuine");
}

TEST(SocketHost, SaysWhyItCannotListen) {
  const ListeningSocket taken = open_listening_socket();
  const std::string address = loopback_address(taken.port);
  EXPECT_THAT([&] { SocketHost(options_for(0, {address})); },
              ThrowsMessage<std::runtime_error>(AllOf(HasSubstr(address), HasSubstr("in use"))));
  close(taken.fd);
}

TEST(SocketHost, NamesAMalformedAddress) {
  for (const char* address : {"localhost:80", "tcp://localhost", "tcp://:80", "tcp://localhost:0",
                              "tcp://localhost:65536", "tcp://localhost:80x", "tcp://localhost:"}) {
    EXPECT_THAT([&] { SocketHost(options_for(0, {address})); },
                ThrowsMessage<InputError>(HasSubstr(address)));
  }
}

TEST(SocketHost, HandlesASignalThatWasPendingAtTheStart) {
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
  const Process transport(options);
  EXPECT_EQ(caught.get_future().get(), SIGTERM);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

}  // namespace
}  // namespace covey::net
