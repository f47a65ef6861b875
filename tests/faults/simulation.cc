#include "tests/faults/simulation.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/partition.h"
#include "common/report/arrange.h"
#include "deploy/live/logbook.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using net::Seconds;

constexpr Seconds kLatency = 1ms;
/// Nothing here asks for a stop, so there is no need to wake as often as the product would.
constexpr Seconds kShortestWait = 500ms;

}  // namespace

/// One run of a member's process.
class Simulation::Life final : public net::Host {
 public:
  Life(Simulation& world, Rank rank, net::NodeOptions options)
      : node(std::move(options), world.now_),
        logbook(rank, world.jobs[rank].plan.ownership),
        world_(world),
        rank_(rank) {}

  void enter(const Measurement& edge) {
    logbook.add({.dimension = world_.jobs[rank_].share.graph.dimension, .measurements = {edge}});
  }

  void act(const std::function<void(net::Node&, Seconds)>& work) override {
    require_alive();
    work(node, world_.now_);
    follow_up();
  }

  bool wait(const std::function<bool(const net::Node&)>& condition, Seconds patience) override {
    if (patience > 0s && !condition(node)) {
      const Seconds deadline = world_.now_ + std::max(patience, kShortestWait);
      world_.at(deadline, [] {});
      world_.scheduler_.block(
          [&] { return !is_alive() || condition(node) || world_.now_ >= deadline; });
    }
    require_alive();
    return condition(node);
  }

  bool is_alive() const { return world_.running_[rank_] == this; }

  void live() {
    Disk& disk = world_.disks[rank_];
    const Outlets outlets{
        .deliver =
            [&](const Finding& finding) {
              require_alive();
              disk.findings.push_back(finding);
            },
        .is_checkpoint_due = [&] { return is_alive() && world_.now_ >= saved_ + 1s; },
        .save = [&](const Checkpoint& checkpoint) { save(checkpoint, disk); },
        .on_headway = [&](const Headway& headway) { disk.headway.push_back(headway); },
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
      work_in_team(world_.jobs[rank_], disk.checkpoint, *this, stop, outlets,
                   disk.journal ? &logbook : nullptr);
    } catch (const std::exception& error) {
      if (is_alive()) disk.error = error.what();
    }
    if (is_alive()) world_.kill(rank_, Death::kLoud);
  }

  void follow_up() {
    const Seconds now = world_.now_;
    if (now >= node.review_time()) node.review(now);
    peers_.merge(node.take_stirred());
    Seconds next = node.review_time();
    for (const Rank peer : peers_) {
      while (std::optional<std::string> packet = node.poll(peer, now)) {
        world_.carry(node.greeting(peer), std::move(*packet));
      }
      next = std::min(next, node.deadline(peer));
    }
    std::ranges::move(node.take_notices(), std::back_inserter(world_.disks[rank_].notices));
    if (alarm_ > now && alarm_ <= next) return;
    alarm_ = next;
    world_.at(next, [this, next] {
      if (is_alive() && alarm_ == next) follow_up();
    });
  }

  net::Node node;
  Logbook logbook;

 private:
  void require_alive() const {
    if (!is_alive()) throw Stopped("It was killed.");
  }

  void save(const Checkpoint& checkpoint, Disk& disk) {
    require_alive();
    saved_ = world_.now_;
    disk.checkpoint = checkpoint;
    if (checkpoint.finished && world_.on_delivery) world_.on_delivery(rank_);
  }

  Simulation& world_;
  Rank rank_;
  std::set<Rank> peers_;
  Seconds alarm_{0};
  Seconds saved_ = -net::kForever;
};

Simulation::Simulation(const PoseGraph& graph, const TeamPlan& plan, std::uint64_t seed)
    : disks(plan.members()), random_(seed), running_(plan.members()) {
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

void Simulation::start(Rank rank) {
  if (running_[rank] != nullptr) return;
  net::NodeOptions options = node_options(jobs[rank], disks[rank].checkpoint);
  // Clocks are not to be trusted: a later life often begins with a lower number.
  options.self.incarnation = 1 + random_() % 1'000'000'000;
  disks[rank].error.clear();
  Life& life = lives_.emplace_back(*this, rank, std::move(options));
  running_[rank] = &life;
  for (const Measurement& edge : disks[rank].journal.value_or(std::vector<Measurement>()))
    life.enter(edge);
  if (disks[rank].is_closed) life.logbook.close();
  scheduler_.spawn([&life] { life.live(); });
}

void Simulation::feed(Rank rank, const Measurement& edge) {
  if (auto& journal = disks[rank].journal) journal->push_back(edge);
  if (running_[rank] != nullptr) running_[rank]->enter(edge);
}

void Simulation::close(Rank rank) {
  disks[rank].is_closed = true;
  if (running_[rank] != nullptr) running_[rank]->logbook.close();
}

bool Simulation::kill(Rank rank, Death death) {
  if (std::exchange(running_[rank], nullptr) == nullptr) return false;
  if (death == Death::kLoud) at(now_ + 2 * kLatency, [this, rank] { hang_up(rank); });
  return true;
}

void Simulation::hang_up(Rank rank) {
  for (Rank other = 0; other < running_.size(); ++other) {
    Life* life = running_[other];
    if (life == nullptr || cuts_[{rank, other}] > 0 ||
        !life->node.membership().contacts().contains(rank))
      continue;
    life->node.membership().note_hung_up(rank, now_);
    life->follow_up();
  }
}

void Simulation::carry(const net::Greeting& greeting, std::string packet) {
  if (cuts_[{greeting.from, greeting.to}] > 0) return;
  if (tamper) tamper(greeting.from, greeting.to, packet);
  for (int copies = chance(duplication) ? 2 : 1; copies > 0; --copies) {
    const Seconds hold =
        chance(holding) ? longest_hold * std::uniform_real_distribution()(random_) : 0s;
    at(now_ + kLatency + hold, [this, greeting, packet] {
      if (Life* life = running_[greeting.to]) {
        life->node.receive(greeting, packet, now_);
        life->follow_up();
      }
    });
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
    if (!disk.findings.empty()) members.push_back(disk.findings.back().output);
  }
  arrange(members);
  std::vector<PoseGraph> inputs;
  for (const MemberOutput& member : members) {
    const Rank rank = member.record.rank;
    if (jobs[rank].is_agent()) inputs.push_back(disks[rank].findings.back().input);
  }
  return merge(join_inputs(inputs, members), members,
               resolved(jobs.front().plan.settings.solve).model);
}

}  // namespace covey
