#include "agent/larpg/larpg.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "agent/larpg/elimination.h"
#include "common/larpg/messages.h"
#include "common/wire/message.h"
#include "common/wire/outcome.h"

namespace covey {
namespace larpg {
namespace {

/// An agent's rounds with the hub.
class Uplink {
 public:
  explicit Uplink(Team& team) : team_(team) {}

  /// Returns the outcome with which the hub ended the run, or nullopt until it has.
  const std::optional<Outcome>& ending() const { return ending_; }

  /// Runs one round, and returns `read(reply)`. Throws Stopped if the hub has ended the run without
  /// the `expected` reply.
  template <class Read>
  auto ask(v1::LarpgRequest& request, v1::LarpgReply::TaskCase expected, Read read) {
    request.set_stop_reason(team_.stop().reason().value_or(""));
    const std::string bytes = team_.ask_hub(request.SerializeAsString());
    return wire::from_peer("The hub", [&] {
      auto reply = wire::parse<v1::LarpgReply>(bytes);
      if (reply.has_final_outcome()) ending_ = wire::read_outcome(reply.final_outcome());
      if (ending_ && reply.task_case() != expected) throw Stopped(ending_->reason);
      wire::require(reply.task_case() == expected, "it is at another step of the method");
      return read(reply);
    });
  }

  void give_up(const Outcome& outcome) {
    v1::LarpgRequest request;
    *request.mutable_final_outcome() = wire::write_outcome(outcome);
    team_.tell_hub(request.SerializeAsString());
  }

 private:
  Team& team_;
  std::optional<Outcome> ending_;
};

template <class Item>
void write_ids(const std::vector<Item>& items,
               google::protobuf::RepeatedField<std::uint64_t>& steps) {
  std::uint64_t previous = 0;
  for (const Item& item : items) steps.Add(item.id - std::exchange(previous, item.id));
}

/// Returns the median focal length, rounded to a power of two so that it identifies no camera, or 0
/// if there are no lenses.
float typical_focal_length(const Scene& share) {
  if (share.lenses.empty()) return 0;
  std::vector<double> lengths;
  lengths.reserve(share.lenses.size());
  for (const Lens& lens : share.lenses) lengths.push_back(std::abs(lens.parameters[0]));
  const auto median = lengths.begin() + std::ssize(lengths) / 2;
  std::ranges::nth_element(lengths, median);
  return to_single(std::exp2(std::round(std::log2(*median))));
}

struct Introduction {
  SharedPlaces shared;
  /// The blocks whose initial values this agent must send.
  std::vector<int> wanted;
  /// The mean of the agents' focal lengths.
  double focal_length;
};

Introduction introduce(Uplink& uplink, const Scene& share, const LarpgOptions& options) {
  v1::LarpgRequest request;
  v1::Holdings& holdings = *request.mutable_holdings();
  holdings.set_kind(static_cast<std::uint32_t>(share.kind));
  holdings.set_options_digest(digest(options));
  write_ids(share.landmarks, *holdings.mutable_landmark_steps());
  if (options.refine_intrinsics) write_ids(share.lenses, *holdings.mutable_lens_steps());
  double magnitude = 0;
  for (const Observation& seen : share.observations) magnitude += seen.position.squaredNorm();
  holdings.set_magnitude(to_single(magnitude));
  holdings.set_focal_length(typical_focal_length(share));

  return uplink.ask(request, v1::LarpgReply::kSharing, [&](const v1::LarpgReply& reply) {
    const int landmarks = holdings.landmark_steps_size();
    SharedPlaces shared;
    for (const int place :
         read_places(reply.sharing().shared(), landmarks + holdings.lens_steps_size())) {
      if (place < landmarks) {
        shared.landmarks.push_back(place);
      } else {
        shared.lenses.push_back(place - landmarks);
      }
    }
    std::vector<int> wanted = read_places(reply.sharing().wanted(), shared.size());
    return Introduction{std::move(shared), std::move(wanted),
                        to_single(reply.sharing().focal_length())};
  });
}

/// Sends the hub the shared variables' initial values, and takes the hub's values of them if they
/// differ.
void agree_on_start(Uplink& uplink, const Introduction& introduction, int size, Estimate& start) {
  const SharedPlaces& shared = introduction.shared;
  std::vector<Pose> own;
  own.reserve(shared.size());
  for (const int landmark : shared.landmarks) own.push_back(start.landmarks[landmark]);
  for (const int lens : shared.lenses)
    own.push_back({.translation = start.lenses[lens].parameters});

  v1::LarpgRequest request;
  wire::Doubles all;
  for (const Pose& value : own) write_value(value, size, all);
  request.mutable_start()->set_digest(digest(as_span(all)));
  for (const int block : introduction.wanted) {
    write_value(own[block], size, *request.mutable_start()->mutable_values());
  }
  const std::vector<Pose> agreed =
      uplink.ask(request, v1::LarpgReply::kStart, [&](const v1::LarpgReply& reply) {
        const wire::Doubles& values = reply.start().values();
        return read_values(values.empty() ? all : values, size, own.size());
      });
  auto value = agreed.begin();
  for (const int landmark : shared.landmarks) start.landmarks[landmark] = *value++;
  for (const int lens : shared.lenses) start.lenses[lens].parameters = (value++)->translation;
}

template <class Residual>
class Agent {
 public:
  Agent(Uplink& uplink, const Scene& share, const Introduction& introduction,
        const LarpgOptions& options)
      : uplink_(uplink),
        problem_(share, introduction.shared, options),
        blocks_(introduction.shared.size()),
        uploaded_(blocks_),
        model_(blocks_, introduction.shared.landmarks.size(), introduction.focal_length),
        focal_length_(introduction.focal_length),
        step_settings_{.damping = static_cast<float>(options.damping)},
        last_(options.max_iterations == 0) {}

  /// Iterates until the hub ends the run. `kept` is the team's best iterate even if this throws.
  void run(const Scene& share, Estimate& kept, Observer& observer) {
    Estimate trial = kept;
    for (bool first = true;; first = false) {
      const Decision decision = upload(trial);
      if (!decision.undo) kept = trial;
      if (!first) observer.iteration(decision.cost, decision.gradient_norm);
      if (uplink_.ending()) return;
      if (observer.wants_estimate()) observer.offer(unknowns_of(share, kept));
      if (decision.undo) {
        uploaded_.transport(model_.retreat());
        trial = kept;
      } else {
        const auto& steps = model_.advance(step_settings_);
        uploaded_.transport(steps);
        forecast_ = problem_.step(trial, steps, focal_length_);
      }
    }
  }

 private:
  static constexpr int kSize = Residual::kLandmarkSize;

  struct Decision {
    bool undo;
    double cost;
    double gradient_norm;
  };

  Decision upload(const Estimate& trial) {
    v1::LarpgRequest request;
    const Changes changes = describe(trial, *request.mutable_upload());
    return uplink_.ask(request, v1::LarpgReply::kDirective, [&](const v1::LarpgReply& reply) {
      const v1::Directive& directive = reply.directive();
      step_settings_ = read_step_settings(directive);
      last_ = directive.last();
      wire::require(directive.undo() || reply.has_final_outcome() || can_step_,
                    "it asks for a step that cannot be taken");
      if (!directive.undo()) {
        uploaded_.apply_curvatures(changes);
        uploaded_.apply_gradients(changes, model_.metrics());
        model_.follow(read_changes(directive.changes(), blocks_, kSize), step_settings_.damping);
      }
      return Decision{directive.undo(), directive.cost(), directive.gradient_norm()};
    });
  }

  /// Fills in `upload` for the iterate `trial` (lines 3 to 17 of Algorithm 7.1).
  Changes describe(const Estimate& trial, v1::Upload& upload) {
    Changes changes;
    can_step_ = false;
    upload.set_cost(std::numeric_limits<double>::infinity());
    const double cost = problem_.linearise(trial);
    if (!std::isfinite(cost)) return changes;
    if (!last_) {
      const auto fresh = problem_.reduce(step_settings_.damping);
      if (!fresh) return changes;
      can_step_ = true;
      const Metrics<kSize>& metrics = model_.metrics();
      uploaded_.compare_curvatures(fresh->blocks, metrics, step_settings_.curvature_tolerance,
                                   changes);
      uploaded_.compare_gradients(fresh->blocks, metrics, step_settings_.gradient_tolerance,
                                  changes);
      write_changes(changes, blocks_, *upload.mutable_changes());
      upload.set_private_energy(to_single(fresh->private_energy));
    }
    upload.set_cost(cost);
    upload.set_forecast(forecast_);
    return changes;
  }

  Uplink& uplink_;
  Elimination<Residual> problem_;
  std::size_t blocks_;
  LazyBlocks<kSize> uploaded_;
  SharedModel<kSize> model_;
  double focal_length_;
  StepSettings step_settings_;
  bool last_;
  bool can_step_ = false;
  double forecast_ = 0;
};

template <class Residual>
void run_agent(Uplink& uplink, const Scene& share, const LarpgOptions& options, Observer& observer,
               Estimate& estimate) {
  observer.begin_phase(phase::kStart);
  const Introduction introduction = introduce(uplink, share, options);
  agree_on_start(uplink, introduction, Residual::kLandmarkSize, estimate);
  observer.begin_phase(phase::kOptimise);
  Agent<Residual>(uplink, share, introduction, options).run(share, estimate, observer);
}

}  // namespace
}  // namespace larpg

Adjustment adjust(Team& team, const Scene& share, const LarpgOptions& options, Observer& observer) {
  larpg::Uplink uplink(team);
  Estimate estimate = estimate_of(share);
  try {
    with_residual(share.kind, [&]<class Residual>(const Residual&) {
      larpg::run_agent<Residual>(uplink, share, options, observer, estimate);
    });
  } catch (const std::exception& error) {
    if (!uplink.ending()) {
      const Outcome outcome = outcome_of(error);
      uplink.give_up(outcome);
      return {outcome, std::move(estimate)};
    }
  }
  return {*uplink.ending(), std::move(estimate)};
}

}  // namespace covey
