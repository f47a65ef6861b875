#include "tests/fuzz/live_messages.h"

#include "common/graph/generate.h"
#include "covey/v1/live.pb.h"
#include "runtime/input/graph_plan.h"
#include "runtime/member/epoch_loop.h"
#include "runtime/member/live/live_solver.h"

namespace covey {
namespace {

using net::Seconds;

/// A node that nothing more will come to.
class Island final : public net::Host {
 public:
  explicit Island(const Assignment& job) : node(node_options(job, {}), Seconds::zero()) {}

  void act(const std::function<void(net::Node&, Seconds)>& work) override { work(node, {}); }

  bool wait(const std::function<bool(const net::Node&)>& condition, Seconds timeout) override {
    if (timeout > Seconds::zero() && !condition(node)) throw Stopped("Nothing more will come.");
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

std::string framed(const v1::LiveMessage& live_message) {
  return static_cast<char>(live_message.ByteSizeLong()) + live_message.SerializeAsString();
}

}  // namespace

void hear_live_messages(std::string_view input) {
  if (input.empty()) return;
  const MemberId id = input.front() & 1;
  Assignment job(pair(), default_name(id));
  job.plan.settings.solve.max_iterations = 3;
  Island island(job);
  for (input.remove_prefix(1); !input.empty();) {
    const std::string_view message = input.substr(1, static_cast<unsigned char>(input.front()));
    island.node.mailbox().put(1 - id, net::Channel::kLive, {1, std::string(message)});
    input.remove_prefix(1 + message.size());
  }
  MeasurementStore store(id, job.plan.ownership);
  const Key first = Key{4} * id;
  store.add({.dimension = 2, .measurements = {{first, first + 1}, {first, 4 - first}}});
  // The hub, if this robot has one, finds the agent's first request waiting, and no more.
  const MemberCallbacks callbacks{.side_by_side = [](const auto& agent, const auto& hub) {
    agent();
    hub();
  }};
  MemberRecord history{.team = job.plan.identity(), .member_id = id};
  LiveSolver(job, store, island, callbacks, history)
      .run(island.node.membership().last_epoch(), StopSource());
}

std::vector<std::string> genuine_live_messages() {
  v1::LiveMessage offer;
  *offer.mutable_offer() = encode(Measurements{{.from = 1, .to = 5}}, 2);
  v1::LiveMessage readiness;
  write(Readiness{.horizon = 7, .has_changes = true, .offer_counts = {{0, {1, 0}}}},
        *readiness.mutable_readiness());
  v1::LiveMessage update_plan;
  write(UpdatePlan{.update = 1, .horizons = {{0, 3}, {1, 5}}, .offer_counts = {{0, {1, 1}}}},
        *update_plan.mutable_update_plan());
  return {'\0' + framed(offer) + framed(readiness), '\1' + framed(offer) + framed(update_plan)};
}

}  // namespace covey
