#include "tests/faults/simulation.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/partition.h"
#include "common/net/datagram/datagram_transport.h"
#include "common/report/arrange.h"
#include "runtime/member/live/measurement_store.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using net::Seconds;

constexpr Seconds kLatency = 1ms;
/// Nothing here asks for a stop, so there is no need to wake as often as the product would.
constexpr Seconds kShortestWait = 500ms;

net::Endpoint endpoint_of(MemberId id) { return {.port = static_cast<std::uint16_t>(id + 1)}; }

}  // namespace

/// One incarnation of a member.
class Simulation::Process final : public net::Host {
 public:
  Process(Simulation& world, MemberId id, net::NodeOptions options)
      : node(std::move(options), world.now_),
        store(id, world.jobs[id].plan.ownership),
        world_(world),
        member_id_(id) {
    if (world.uses_datagrams) datagrams.emplace(node, net::Credentials());
  }

  void enter(const Measurement& edge) {
    store.add({.dimension = world_.jobs[member_id_].share.graph.dimension, .measurements = {edge}});
  }

  void act(const std::function<void(net::Node&, Seconds)>& work) override {
    require_alive();
    work(node, world_.now_);
    follow_up();
  }

  bool wait(const std::function<bool(const net::Node&)>& condition, Seconds timeout) override {
    if (timeout > 0s && !condition(node)) {
      const Seconds deadline = world_.now_ + std::max(timeout, kShortestWait);
      world_.at(deadline, [] {});
      world_.scheduler_.block([&] {
        return !is_alive() || (!is_paused() && (condition(node) || world_.now_ >= deadline));
      });
    }
    require_alive();
    return condition(node);
  }

  bool is_alive() const { return world_.running_[member_id_] == this; }
  bool is_paused() const { return world_.now_ < paused_until; }

  void run() {
    Disk& disk = world_.disks[member_id_];
    const MemberCallbacks callbacks{
        .on_update = [&](const LiveStatus& status) { disk.updates.push_back(status); },
        .on_result =
            [&](const MemberResult& result) {
              require_alive();
              disk.results.push_back(result);
              disk.result_time = world_.now_;
            },
        .is_checkpoint_due = [&] { return is_alive() && world_.now_ >= saved_ + 1s; },
        .save_checkpoint = [&](const Checkpoint& checkpoint) { save(checkpoint, disk); },

        .side_by_side =
            [&](const auto& first, const auto& second) {
              bool has_ended = false;
              world_.scheduler_.spawn([&] {
                second();
                has_ended = true;
              });
              first();
              world_.scheduler_.block([&] { return has_ended; });
            }};
    StopSource stop;
    try {
      run_epochs(world_.jobs[member_id_], disk.checkpoint, *this, stop, callbacks,
                 disk.journal ? &store : nullptr);
    } catch (const std::exception& error) {
      if (is_alive()) disk.error = error.what();
    }
    if (!is_alive()) return;
    if (datagrams && world_.hang_ups == HangUp::kAtOnce) say_goodbye();
    world_.kill(member_id_, Death::kLoud);
  }

  void follow_up() {
    if (is_paused()) return;
    const Seconds now = world_.now_;
    if (now >= node.review_time()) node.review(now);
    peers_.merge(node.take_peers_to_poll());
    if (datagrams) peers_.merge(datagrams->take_peers_to_poll());
    Seconds next = node.review_time();
    for (const MemberId peer : peers_)
      next = std::min(next, datagrams ? send_datagrams(peer, now) : send_packets(peer, now));
    std::ranges::move(node.take_notices(), std::back_inserter(world_.disks[member_id_].notices));
    if (alarm_ > now && alarm_ <= next) return;
    alarm_ = next;
    world_.at(next, [this, next] {
      if (is_alive() && alarm_ == next) follow_up();
    });
  }

  void receive(const net::Greeting& greeting, const std::string& bytes) {
    if (datagrams) {
      datagrams->receive(bytes, {endpoint_of(greeting.from)}, world_.now_);
    } else {
      node.count_received(greeting, net::framed_size(bytes.size()));
      node.receive(greeting, bytes, world_.now_);
    }
    follow_up();
  }

  net::Node node;
  std::optional<net::DatagramTransport> datagrams;
  MeasurementStore store;
  Seconds paused_until{0};

 private:
  // Each of these two returns when more may be due.

  Seconds send_packets(MemberId peer, Seconds now) {
    if (!links_.contains(peer)) links_.emplace(peer, node.make_link(peer, net::Framing::kZeroMq));
    net::Link& link = links_.at(peer);
    while (auto packet = link.poll(now, [&] { return node.poll(peer, now, link.capacity()); }))
      world_.carry(node.greeting(peer), std::move(packet->bytes));
    return std::min(link.deadline(), node.deadline(peer, link.capacity().value_time));
  }

  Seconds send_datagrams(MemberId peer, Seconds now) {
    datagrams->peer(peer).set_endpoints({endpoint_of(peer)});
    while (std::optional<net::Packet> datagram = datagrams->poll(peer, now))
      world_.carry(node.greeting(peer), std::move(datagram->bytes));
    return datagrams->peer(peer).deadline(now);
  }

  void say_goodbye() {
    for (const MemberId peer : peers_) {
      for (net::Packet& datagram : datagrams->peer(peer).goodbyes(world_.now_))
        world_.carry(node.greeting(peer), std::move(datagram.bytes));
    }
  }

  void require_alive() const {
    if (!is_alive()) throw Stopped("It was killed.");
  }

  void save(const Checkpoint& checkpoint, Disk& disk) {
    require_alive();
    saved_ = world_.now_;
    disk.checkpoint = checkpoint;
    if (checkpoint.finished && world_.on_delivery) world_.on_delivery(member_id_);
  }

  Simulation& world_;
  MemberId member_id_;
  std::set<MemberId> peers_;
  std::map<MemberId, net::Link> links_;
  Seconds alarm_{0};
  Seconds saved_ = -net::kForever;
};

Simulation::Simulation(const PoseGraph& graph, const TeamPlan& plan, std::uint64_t seed)
    : disks(plan.members()), random_(seed), running_(plan.members()), is_refusing_(plan.members()) {
  for (Share& share : make_shares(graph, plan.ownership, static_cast<int>(plan.agents.size()))) {
    jobs.emplace_back(plan, plan.agents[share.robot].name).share = std::move(share);
    jobs.back().share_state = ShareState::kAsRead;
  }
  if (plan.has_server()) jobs.emplace_back(plan, std::nullopt);
}

Simulation::~Simulation() {
  std::ranges::fill(running_, nullptr);
  scheduler_.run();
}

void Simulation::at(Seconds time, std::function<void()> event) {
  events_.emplace(time, std::move(event));
}

void Simulation::start(MemberId id) {
  if (running_[id] != nullptr) return;
  net::NodeOptions options = node_options(jobs[id], disks[id].checkpoint);
  // Clocks are not to be trusted: a later incarnation often begins with a lower number.
  options.self.incarnation = 1 + random_() % 1'000'000'000;
  disks[id].error.clear();
  Process& process = processes_.emplace_back(*this, id, std::move(options));
  running_[id] = &process;
  for (const Measurement& edge : disks[id].journal.value_or(std::vector<Measurement>()))
    process.enter(edge);
  if (disks[id].is_closed) process.store.close();
  scheduler_.spawn([&process] { process.run(); });
}

void Simulation::feed(MemberId id, const Measurement& edge) {
  if (auto& journal = disks[id].journal) journal->push_back(edge);
  if (running_[id] != nullptr) running_[id]->enter(edge);
}

void Simulation::close(MemberId id) {
  disks[id].is_closed = true;
  if (running_[id] != nullptr) running_[id]->store.close();
}

bool Simulation::kill(MemberId id, Death death) {
  if (std::exchange(running_[id], nullptr) == nullptr) return false;
  last_exit_ = now_;
  is_refusing_[id] = death == Death::kLoud;
  if (death == Death::kSilent || hang_ups != HangUp::kAtOnce || uses_datagrams) return true;
  for (MemberId other = 0; other < running_.size(); ++other)
    at(now_ + 2 * kLatency, [this, id, other] { hang_up(id, other, ""); });
  return true;
}

void Simulation::pause(MemberId id, Seconds length) {
  Process* process = running_[id];
  if (process == nullptr) return;
  process->paused_until = std::max(process->paused_until, now_ + length);
  at(process->paused_until, [process] {
    if (process->is_alive()) process->follow_up();
  });
}

/// `refused` is the packet of `other` that the ended member's machine has refused, if any.
void Simulation::hang_up(MemberId ended, MemberId other, const std::string& refused) {
  Process* process = running_[other];
  if (process == nullptr || cuts_[{ended, other}] > 0 ||
      !process->node.membership().contacts().contains(ended))
    return;
  if (process->is_paused())
    return at(process->paused_until, [=, this] { hang_up(ended, other, refused); });
  if (process->datagrams) {
    process->datagrams->note_undeliverable(refused, std::errc::connection_refused, now_);
  } else {
    process->node.membership().note_hung_up(ended, now_);
  }
  process->follow_up();
}

void Simulation::carry(const net::Greeting& greeting, std::string packet) {
  if (cuts_[{greeting.from, greeting.to}] > 0) return;
  if (is_lost && is_lost(greeting.from, greeting.to)) return;
  if (tamper) tamper(greeting.from, greeting.to, packet);
  for (int copies = chance(duplication) ? 2 : 1; copies > 0; --copies) {
    const Seconds hold =
        chance(holding) ? longest_hold * std::uniform_real_distribution()(random_) : 0s;
    at(now_ + kLatency + hold, [this, greeting, packet] { arrive(greeting, packet); });
  }
}

void Simulation::arrive(const net::Greeting& greeting, const std::string& packet) {
  Process* process = running_[greeting.to];
  if (process == nullptr) {
    if (is_refusing_[greeting.to] && hang_ups != HangUp::kNever)
      at(now_ + kLatency, [=, this] { hang_up(greeting.to, greeting.from, packet); });
  } else if (process->is_paused()) {
    at(process->paused_until, [this, greeting, packet] { arrive(greeting, packet); });
  } else {
    process->receive(greeting, packet);
  }
}

bool Simulation::run_until(Seconds limit) {
  for (scheduler_.run(); !events_.empty() && events_.begin()->first <= limit; scheduler_.run()) {
    auto event = events_.extract(events_.begin());
    now_ = std::max(now_, event.key());
    event.mapped()();
  }
  return std::ranges::count(running_, nullptr) == std::ssize(running_);
}

Result Simulation::result() const {
  std::vector<MemberOutput> members;
  for (const Disk& disk : disks) {
    if (!disk.results.empty()) members.push_back(disk.results.back().output);
  }
  arrange(members);
  std::vector<PoseGraph> inputs;
  for (const MemberOutput& member : members) {
    const MemberId id = member.record.member_id;
    if (jobs[id].is_agent()) inputs.push_back(disks[id].results.back().input);
  }
  return merge(join_inputs(inputs, members), members,
               resolved(jobs.front().plan.settings.solve).model);
}

}  // namespace covey
