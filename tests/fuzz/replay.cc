#include "tests/fuzz/replay.h"

#include <spdlog/spdlog.h>

#include <cstdint>
#include <future>
#include <list>
#include <stdexcept>

#include "common/base/errors.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/net/memory_network.h"
#include "common/net/node.h"
#include "common/scene/generate.h"
#include "common/scene/shares.h"
#include "runtime/input/graph_plan.h"
#include "runtime/member/roles.h"
#include "tests/fuzz/live_messages.h"

namespace covey {
namespace {

using net::Channel;
using net::Message;
using net::Seconds;

constexpr int kRobots = 3;
constexpr std::size_t kMaxMessages = 256;
constexpr std::size_t kLiveTarget = 0xFE;

/// Records what a member receives; with no network, plays that back.
class Tape final : public net::Transport {
 public:
  void send(MemberId to, Channel channel, Message message) override {
    if (network != nullptr) network->send(to, channel, std::move(message));
  }

  std::optional<Message> receive(MemberId from, Channel channel, Seconds timeout) override {
    if (network == nullptr) {
      if (next_ == heard.size()) throw Stopped("The tape has run out.");
      return Message{.payload = heard[next_++]};
    }
    std::optional<Message> message = network->receive(from, channel, timeout);
    if (message) heard.push_back(message->payload);
    return message;
  }

  void publish(MemberId /*to*/, net::Topic /*topic*/, Message /*message*/) override {}
  std::optional<Message> take_newest(MemberId /*from*/, net::Topic /*topic*/) override {
    return {};
  }
  void set_phase(std::string_view /*phase*/) override {}
  net::Traffic traffic() const override { return {}; }

  net::Transport* network = nullptr;
  std::vector<std::string> heard;

 private:
  std::size_t next_ = 0;
};

void play(Assignment job, Tape& tape) {
  StopSource stop;
  job.share_state = ShareState::kAsRead;
  run_roles(std::move(job), tape, stop);
}

struct Recording {
  Assignment job;
  Tape tape;
};

std::vector<Assignment> team_for(const Settings& settings, int dimension) {
  std::vector<Assignment> jobs;
  if (settings.problem == ProblemKind::kBundle) {
    const Scene scene = generate_scene({.frames = 6, .landmarks_per_frame = 8}).scene;
    const TeamPlan plan = new_team(kRobots, settings);
    for (Scene& share : make_shares(scene, kRobots)) {
      jobs.emplace_back(plan, default_name(jobs.size())).scene = std::move(share);
    }
  } else {
    const PoseGraph graph = generate_mission({.dimension = dimension,
                                              .robots = kRobots,
                                              .poses_per_robot = 8,
                                              .loop_probability = 0.8})
                                .graph;
    const TeamPlan plan = plan_team(graph, kRobots, settings);
    for (Share& share : make_shares(graph, plan.ownership, kRobots)) {
      jobs.emplace_back(plan, default_name(share.robot)).share = std::move(share);
    }
    // So that it has to be sent an edge.
    std::erase_if(jobs[0].share.graph.measurements,
                  [](const Measurement& edge) { return edge.to == 8; });
  }
  const TeamPlan plan = jobs.front().plan;
  jobs.emplace_back(plan, std::nullopt);
  return jobs;
}

/// The messages that the first agent and the server receive, in a run of each kind.
std::vector<Recording> record() {
  spdlog::set_level(spdlog::level::off);
  const auto by = [](SolveOptions options, ProblemKind problem = ProblemKind::kGraph) {
    options.max_iterations = options.method == Method::kAcceleratedRbcd ? 200 : 12;
    return Settings{.topology = Topology::kServer, .solve = options, .problem = problem};
  };
  std::vector<Recording> recordings;
  int dimension = 2;
  for (const Settings& settings :
       {by({}), by({.model = {.robust = true}}), by({.method = Method::kTwoStage}),
        by({.method = Method::kAcceleratedRbcd, .gap = 0.01}), by({.method = Method::kPrimalDual}),
        by({.coarsen = 2}), by({}, ProblemKind::kBundle)}) {
    const std::vector<Assignment> jobs = team_for(settings, dimension = 5 - dimension);
    net::MemoryNetwork network(kRobots + 1);
    std::vector<Tape> tapes(jobs.size());
    std::list<std::future<void>> threads;
    for (const Assignment& job : jobs) {
      tapes[job.member_id].network = &network.transport(job.member_id);
      threads.push_back(std::async(std::launch::async, [&] { play(job, tapes[job.member_id]); }));
    }
    threads.clear();
    for (const MemberId id : {0, kRobots}) {
      tapes[id].network = nullptr;
      tapes[id].heard.resize(std::min(tapes[id].heard.size(), kMaxMessages));
      recordings.push_back({jobs[id], tapes[id]});
    }
  }
  return recordings;
}

const std::vector<Recording>& recordings() {
  static const std::vector<Recording> all = record();
  return all;
}

std::uint8_t take_byte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<std::uint8_t>(input.front());
  input.remove_prefix(1);
  return byte;
}

net::NodeOptions member(MemberId id) { return {.names = {"a", "b", "c"}, .self = {id, 5}}; }

/// Each packet has a byte for its sender, its sender's incarnation and the time until it, and one
/// for its length.
void hear_packets(std::string_view input) {
  Seconds now{0};
  net::Node node(member(0), now);
  net::Greeting greeting = node.greeting(0);
  while (!input.empty()) {
    const std::uint8_t how = take_byte(input);
    std::size_t length = take_byte(input);
    length = std::min(length, input.size());
    greeting.from = 1 + (how & 1U);
    greeting.incarnation = 5 + (how >> 1U & 1U);
    greeting.config = node.greeting(0).config + (how >> 2U & 1U);
    now += Seconds(how >> 4U);
    node.receive(greeting, input.substr(0, length), now);
    input.remove_prefix(length);
    if (node.membership().epoch() != nullptr) {
      node.send(1, Channel::kNeighbour, {.payload = "hello"}, now);
      if ((how >> 3U & 1U) != 0) node.membership().finish(now);
    }
    node.review(now);
    for (const MemberId peer : node.take_peers_to_poll()) {
      while (node.poll(peer, now, {})) continue;
      if (node.deadline(peer, now) <= now) throw std::logic_error("a node would spin");
    }
  }
}

std::string genuine_packets() {
  net::LinkState link_state{.author = {1, 5},
                            .version = 1,
                            .epoch_number = 2,
                            .epoch = 9,
                            .hears = {0, 2},
                            .gone = {{2, 4}},
                            .proposal = {{0, 5}, {1, 5}, {2, 5}}};
  const std::string chunk = encode(net::Envelope{
      .chunk = std::make_shared<net::Chunk>(net::Chunk{.sequence = 1, .payload = "words"}),
      .probe = 3});
  std::string packets;
  for (const std::string& packet :
       {chunk, encode(net::Envelope{.value = net::Value{1, 2, {3, "value"}}}),
        encode(net::Envelope{.ack = {.through = 1, .beyond = "\2"}}),
        encode(net::Envelope{.relayed = net::Relayed{{2, 5}, 0, 1, chunk}}),
        encode(net::Envelope{.relayed = net::Relayed{{1, 5}, 2, 0, chunk}}),
        encode(net::Envelope{
            .config = net::SharedConfig(net::SharedConfig::List{{"gap", "1"}}).encoded()}),
        encode(net::Envelope{
            .heartbeat = encode(net::Heartbeat{
                .finished = {false, true, true}, .digest = 1, .link_states = {link_state}})})}) {
    packets += {'\x10', static_cast<char>(packet.size())};
    packets += packet;
  }
  return packets;
}

}  // namespace

void hear(std::string_view input) {
  const std::size_t target = take_byte(input);
  if (target == kLiveTarget) return hear_live_messages(input);
  if (target >= recordings().size()) return hear_packets(input);
  auto [job, tape] = recordings()[target];
  const std::size_t which = take_byte(input) % tape.heard.size();
  tape.heard[which] = input;
  play(std::move(job), tape);
}

std::vector<std::string> genuine_inputs() {
  std::vector<std::string> inputs{"\xff" + genuine_packets()};
  for (const std::string& message : genuine_live_messages())
    inputs.push_back(static_cast<char>(kLiveTarget) + message);
  for (std::size_t target = 0; target < recordings().size(); ++target) {
    const std::vector<std::string>& heard = recordings()[target].tape.heard;
    for (std::size_t which = 0; which < heard.size(); ++which) {
      inputs.push_back(std::string{static_cast<char>(target), static_cast<char>(which)} +
                       heard[which]);
    }
  }
  return inputs;
}

}  // namespace covey
