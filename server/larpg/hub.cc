#include "server/larpg/hub.h"

#include <cmath>
#include <exception>
#include <optional>
#include <utility>

#include "common/base/printable.h"
#include "common/report/observer.h"
#include "common/scene/residuals.h"
#include "common/wire/message.h"
#include "common/wire/outcome.h"
#include "server/larpg/registry.h"
#include "server/larpg/safeguard.h"
#include "server/parts.h"

namespace covey {
namespace larpg {
namespace {

using Requests = std::vector<v1::LarpgRequest>;

/// The hub's side of its rounds with the agents.
class Downlink {
 public:
  explicit Downlink(Team& team) : team_(team) {}

  const Roster& roster() const { return team_.roster(); }

  /// Returns the reason to stop, or nullopt until a member asks to.
  const std::optional<std::string>& stop_reason() const { return stop_reason_; }

  /// An agent that hosts the hub sets the phase for both.
  void begin_phase(std::string_view name) {
    if (roster().has_server) team_.transport().set_phase(name);
  }

  /// Receives one request of the `expected` kind from each agent. Throws if one has given up.
  Requests gather(v1::LarpgRequest::TaskCase expected) {
    const std::vector<std::string> received = team_.gather();
    if (!stop_reason_) stop_reason_ = team_.stop().reason();
    Requests requests;
    for_each_agent(roster(), [&](MemberId agent) {
      const auto& request = requests.emplace_back(wire::parse<v1::LarpgRequest>(received[agent]));
      if (request.has_final_outcome()) {
        const Outcome outcome = wire::read_outcome(request.final_outcome());
        if (outcome.status == Status::kStopped) throw Stopped(outcome.reason);
        throw PeerFailed(outcome.reason);
      }
      wire::require(request.task_case() == expected, "it is at another step of the method");
      if (!request.stop_reason().empty()) stop_reason_ = printable(request.stop_reason());
    });
    return requests;
  }

  /// Sends each agent the reply that `write(agent, reply)` fills in.
  template <class Write>
  void scatter(Write write) {
    std::vector<std::string> replies;
    for (MemberId agent = 0; agent < roster().size(); ++agent) {
      v1::LarpgReply reply;
      write(agent, reply);
      replies.push_back(reply.SerializeAsString());
    }
    team_.scatter(std::move(replies));
  }

 private:
  Team& team_;
  std::optional<std::string> stop_reason_;
};

struct TeamSetup {
  Registry registry;
  /// The number of coordinates of one shared variable: 3 or 6.
  int size;
  /// The sum of the squares of all measurements.
  double magnitude;
  float focal_length;
};

TeamSetup register_agents(Downlink& downlink, const LarpgOptions& options) {
  const Requests requests = downlink.gather(v1::LarpgRequest::kHoldings);
  const std::uint32_t kind = requests.front().holdings().kind();
  std::vector<const v1::Holdings*> holdings;
  double magnitude = 0;
  double focal_sum = 0;
  for_each_agent(downlink.roster(), [&](MemberId agent) {
    holdings.push_back(&requests[agent].holdings());
    wire::require(holdings.back()->kind() == kind, "its scene is of another kind");
    wire::require(holdings.back()->options_digest() == digest(options), "it has other settings");
    magnitude += to_single(holdings.back()->magnitude());
    focal_sum += to_single(holdings.back()->focal_length());
  });
  const float focal_length = to_single(focal_sum / static_cast<double>(holdings.size()));
  Registry registry(downlink.roster(), holdings);
  downlink.scatter([&](MemberId agent, v1::LarpgReply& reply) {
    *reply.mutable_sharing() = registry.sharing(agent);
    reply.mutable_sharing()->set_focal_length(focal_length);
  });
  const bool has_objects = kind == static_cast<std::uint32_t>(SceneKind::kObjects);
  return {std::move(registry), has_objects ? 6 : 3, magnitude, focal_length};
}

/// Takes each variable's value from the first agent that holds it, and corrects the agents that
/// hold another.
std::vector<Landmark> agree_on_start(Downlink& downlink, const Registry& registry, int size) {
  const Requests requests = downlink.gather(v1::LarpgRequest::kStart);
  const int width = value_size(size);
  std::vector<const double*> numbers(registry.size());
  std::vector<Pose> values(registry.size());
  for_each_agent(downlink.roster(), [&](MemberId agent) {
    const wire::Doubles& given = requests[agent].start().values();
    const std::vector<int> blocks = registry.initialised_by(agent);
    const std::vector<Pose> poses = read_values(given, size, blocks.size());
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      const int variable = registry.variables_of(agent)[blocks[k]];
      numbers[variable] = given.data() + k * width;
      values[variable] = poses[k];
    }
  });
  downlink.scatter([&](MemberId agent, v1::LarpgReply& reply) {
    wire::Doubles& list = *reply.mutable_start()->mutable_values();
    for (const double* first : registry.select(numbers, agent)) list.Add(first, first + width);
    if (digest(as_span(list)) == requests[agent].start().digest()) list.Clear();
  });

  std::vector<Landmark> landmarks;
  for (const std::uint64_t id : registry.landmark_ids()) {
    landmarks.push_back({id, values[landmarks.size()]});
  }
  return landmarks;
}

template <int N>
class Hub {
 public:
  Hub(Downlink& downlink, const TeamSetup& setup, const LarpgOptions& options)
      : downlink_(downlink),
        registry_(setup.registry),
        safeguard_(options, registry_.crowding(), setup.magnitude),
        model_(registry_.size(), registry_.landmark_ids().size(), setup.focal_length) {
    for_each_agent(downlink.roster(), [&](MemberId agent) {
      uploaded_.emplace_back(registry_.variables_of(agent).size());
    });
  }

  /// Iterates to the end. `landmarks` are the team's best iterate even if this throws.
  Outcome run(std::vector<Landmark>& landmarks) {
    std::vector<Vector<N>> steps;
    while (true) {
      const Requests requests = downlink_.gather(v1::LarpgRequest::kUpload);
      const bool keep = safeguard_.keep_trial(add_up(requests));
      for (std::size_t k = 0; keep && !steps.empty() && k < landmarks.size(); ++k) {
        landmarks[k].pose = moved(landmarks[k].pose, steps[k]);
      }
      const Changes changes = keep ? aggregate(requests) : Changes{};
      step_settings_ = safeguard_.step_settings();

      const std::optional<Outcome> outcome = ending();
      direct(keep, outcome ? Changes{} : changes, outcome);
      if (outcome) return *outcome;
      steps = keep ? model_.advance(step_settings_) : model_.retreat();
      for (MemberId agent = 0; agent < uploaded_.size(); ++agent) {
        uploaded_[agent].transport(registry_.select(steps, agent));
      }
      if (!keep) steps.clear();
    }
  }

 private:
  Trial add_up(const Requests& requests) const {
    Trial sum;
    for_each_agent(downlink_.roster(), [&](MemberId agent) {
      const v1::Upload& upload = requests[agent].upload();
      wire::require(upload.cost() >= 0 && upload.private_energy() >= 0,
                    "its cost is negative or not a number");
      sum.cost += upload.cost();
      sum.forecast += upload.forecast();
    });
    return sum;
  }

  /// Sums the uploads (lines 10, 11 and 18 of Algorithm 7.1). Returns the changes to send the
  /// agents.
  Changes aggregate(const Requests& requests) {
    Blocks<N> sums(registry_.size());
    double private_energy = 0;
    for_each_agent(downlink_.roster(), [&](MemberId agent) {
      const v1::Upload& upload = requests[agent].upload();
      const std::vector<int>& variables = registry_.variables_of(agent);
      const Changes changes = read_changes(upload.changes(), variables.size(), N);
      LazyBlocks<N>& blocks = uploaded_[agent];
      blocks.apply_curvatures(changes);
      blocks.apply_gradients(changes, registry_.select(model_.metrics(), agent));
      for (std::size_t k = 0; k < variables.size(); ++k) {
        sums[variables[k]].curvature += blocks.held()[k].curvature;
        sums[variables[k]].gradient += blocks.held()[k].gradient;
      }
      private_energy += upload.private_energy();
    });
    Changes changes = model_.publish(sums, step_settings_, safeguard_.step_settings().damping);
    const double energy = model_.energy();
    safeguard_.note_energy(energy);
    gradient_norm_ = to_single(std::sqrt(energy + private_energy));
    return changes;
  }

  std::optional<Outcome> ending() const {
    std::optional<Outcome> outcome = safeguard_.outcome();
    if (!outcome && downlink_.stop_reason()) outcome = {Status::kStopped, *downlink_.stop_reason()};
    return outcome;
  }

  void direct(bool keep, const Changes& changes, const std::optional<Outcome>& outcome) {
    downlink_.scatter([&](MemberId agent, v1::LarpgReply& reply) {
      v1::Directive& directive = *reply.mutable_directive();
      directive.set_undo(!keep);
      directive.set_last(safeguard_.next_is_last());
      directive.set_cost(safeguard_.cost());
      directive.set_gradient_norm(gradient_norm_);
      write_step_settings(step_settings_, directive);
      write_changes(registry_.select(changes, agent, N), registry_.variables_of(agent).size(),
                    *directive.mutable_changes());
      if (outcome) *reply.mutable_final_outcome() = wire::write_outcome(*outcome);
    });
  }

  Downlink& downlink_;
  const Registry& registry_;
  Safeguard safeguard_;
  /// The blocks that each agent has uploaded, by member id.
  std::vector<LazyBlocks<N>> uploaded_;
  SharedModel<N> model_;
  /// The settings last sent to the agents.
  StepSettings step_settings_;
  float gradient_norm_ = 0;
};

}  // namespace
}  // namespace larpg

SharedMap serve_larpg(Team& team, const LarpgOptions& options) {
  larpg::Downlink downlink(team);
  SharedMap map;
  try {
    downlink.begin_phase(phase::kStart);
    const larpg::TeamSetup setup = larpg::register_agents(downlink, options);
    map.landmarks = larpg::agree_on_start(downlink, setup.registry, setup.size);
    downlink.begin_phase(phase::kOptimise);
    map.outcome = setup.size == 3 ? larpg::Hub<3>(downlink, setup, options).run(map.landmarks)
                                  : larpg::Hub<6>(downlink, setup, options).run(map.landmarks);
  } catch (const std::exception& error) {
    map.outcome = outcome_of(error);
    downlink.scatter([&](MemberId /*agent*/, v1::LarpgReply& reply) {
      *reply.mutable_final_outcome() = wire::write_outcome(map.outcome);
    });
  }
  return map;
}

}  // namespace covey
