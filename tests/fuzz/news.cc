#include "tests/fuzz/news.h"

#include "common/graph/generate.h"
#include "covey/v1/live.pb.h"
#include "deploy/live/follower.h"

namespace covey {
namespace {

using net::Seconds;

/// A node that nothing more will come to.
class Island final : public net::Host {
 public:
  explicit Island(const Assignment& job) : node(node_options(job, {}), Seconds::zero()) {}

  void act(const std::function<void(net::Node&, Seconds)>& work) override { work(node, {}); }

  bool wait(const std::function<bool(const net::Node&)>& condition, Seconds patience) override {
    if (patience > Seconds::zero() && !condition(node)) throw Stopped("Nothing more will come.");
    return condition(node);
  }

  net::Node node;
};

/// Robot 0 has the poses 0 to 3, and robot 1 those from 4 to 7.
const TeamPlan& pair() {
  static const TeamPlan plan =
      plan_team(generate_mission({.dimension = 2, .robots = 2, .poses_per_robot = 4}).graph, 2, {});
  return plan;
}

std::string framed(const v1::News& news) {
  return static_cast<char>(news.ByteSizeLong()) + news.SerializeAsString();
}

}  // namespace

void hear_news(std::string_view input) {
  if (input.empty()) return;
  const Rank rank = input.front() & 1;
  Assignment job(pair(), default_name(rank));
  job.plan.settings.solve.max_iterations = 3;
  Island island(job);
  for (input.remove_prefix(1); !input.empty();) {
    const std::string_view message = input.substr(1, static_cast<unsigned char>(input.front()));
    island.node.mailbox().put(1 - rank, net::Channel::kNews, {1, std::string(message)});
    input.remove_prefix(1 + message.size());
  }
  Logbook logbook(rank, job.plan.ownership);
  const Key first = Key{4} * rank;
  logbook.add({.dimension = 2, .measurements = {{first, first + 1}, {first, 4 - first}}});
  // The hub, if this robot has one, finds the agent's first request waiting, and no more.
  const Outlets outlets{.side_by_side = [](const auto& agent, const auto& hub) {
    agent();
    hub();
  }};
  MemberRecord history{.team = job.plan.identity(), .rank = rank};
  Follower(job, logbook, island, outlets, history)
      .follow(island.node.membership().last_epoch(), StopSource());
}

std::vector<std::string> genuine_news() {
  v1::News offer;
  *offer.mutable_offer() = encode(Measurements{{.from = 1, .to = 5}}, 2);
  v1::News standing;
  write(Standing{.horizon = 7, .has_news = true, .tallies = {{0, {1, 0}}}},
        *standing.mutable_standing());
  v1::News summons;
  write(Summons{.epoch = 1, .horizons = {{0, 3}, {1, 5}}, .tallies = {{0, {1, 1}}}},
        *summons.mutable_summons());
  return {'\0' + framed(offer) + framed(standing), '\1' + framed(offer) + framed(summons)};
}

}  // namespace covey
