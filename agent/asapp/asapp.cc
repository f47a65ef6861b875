#include "agent/asapp/asapp.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <limits>
#include <string>
#include <string_view>
#include <thread>
#include <utility>

#include "agent/asapp/contacts.h"
#include "agent/asapp/gossip.h"
#include "agent/peer/exchange.h"
#include "agent/relaxation/quadratic.h"
#include "agent/robust/gnc_weights.h"

namespace covey {
namespace {

using Clock = std::chrono::steady_clock;

/// How many whole steps a robot takes in the time that a message needs to arrive.
constexpr double kStepsPerDelay = 3;

/// A robot publishes when its steps add up to this fraction of a whole one, or else once in each
/// kReportInterval. That interval also paces the trace, and bounds how long a stop goes unnoticed.
constexpr double kStepsPerMessage = 0.5;
constexpr std::chrono::milliseconds kReportInterval{100};

/// The waiting and the resends before and after a search are reported under this separate phase.
constexpr std::string_view kSynchronisePhase = "synchronise";

/// The search has diverged once the cost is this many times its initial value.
constexpr double kDiverged = 100;

constexpr std::uint64_t kTripsPerWeighing = 8;

double step_fraction(std::uint64_t tick, std::uint64_t echo) {
  const double staleness = static_cast<double>(tick - echo) / 2;
  return kStepsPerDelay / (kStepsPerDelay + 1 + staleness);
}

}  // namespace

Asapp::Asapp(const AgentContext& agent, const SolveOptions& options)
    : agent_(agent),
      options_(options),
      block_(std::in_place, agent),
      clock_(agent.graph.own_seed(options.seed)) {}

bool Asapp::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = agent_.graph;
  Communicator& comm = agent_.comm;
  const std::string own_phase = comm.phase();
  comm.begin_phase(kSynchronisePhase);
  const double first_part = Linearisation(graph, iterate.x).counted;
  std::array first{first_part};
  comm.add_up(first);
  iterate.cost = first[0];

  comm.begin_phase(own_phase);
  Contacts contacts(agent_, comm.next_search(), iterate.x.cols());
  const Lifted start = iterate.x;
  run_freely(contacts, iterate, first_part, tolerance, counter);

  comm.begin_phase(kSynchronisePhase);
  contacts.finish();
  exchange_rows(agent_, pose_rows(graph), iterate.x);
  std::array last{Linearisation(graph, iterate.x).counted, counter.exhausted() ? 1.0 : 0.0};
  comm.add_up(last, Stoppable::kNo);
  // No one has seen the whole cost until now, and a fixed step that is too long raises it.
  const bool has_risen =
      gnc_ == nullptr && last[0] > iterate.cost * (1 + tolerance) + agent_.totals.negligible_cost();
  iterate = has_risen ? Iterate{start, iterate.cost} : Iterate{std::move(iterate.x), last[0]};
  comm.add_up({});  // Passes on any stop request.
  if (has_risen && last[1] == 0) throw Stopped("ASAPP raised the cost; try a shorter --step.");
  return last[1] == 0;
}

void Asapp::run_gnc(GncWeights& gnc, Lifted& x) {
  gnc_ = &gnc;
  gnc.reweigh(x);
  block_.emplace(agent_);
  Iterate iterate{x};
  IterationCounter counter(agent_.comm.observer(), std::numeric_limits<int>::max(), false);
  minimise(iterate, 0, counter);
  x = std::move(iterate.x);
  gnc_ = nullptr;
}

/// Steps until the team has converged, or any robot has reached a limit. Leaves `iterate.cost`
/// unchanged; `first_part` is this robot's part of that cost.
void Asapp::run_freely(Contacts& contacts, Iterate& iterate, double first_part, double tolerance,
                       IterationCounter& counter) {
  const LocalGraph& graph = agent_.graph;
  const Team& team = agent_.comm.team();
  Lifted& x = iterate.x;
  Gossip gossip(team.roster().size(), iterate.cost);
  AgentProgress mine;
  std::uint64_t trip_began = 1;
  std::uint64_t last_weighing = std::numeric_limits<std::uint64_t>::max();
  double unpublished = 0;
  Clock::time_point next_report = Clock::now();
  const auto has_ended = [&] {
    if (gnc_ != nullptr) return gossip.fewest_round_trips() > last_weighing;
    return gossip.cost() > kDiverged * iterate.cost + agent_.totals.cost_scale ||
           gossip.has_converged(tolerance * gossip.cost() + agent_.totals.negligible_cost());
  };
  while (!counter.exhausted() && !team.stop().reason() && !contacts.any_has_finished() &&
         !has_ended()) {
    wait_for_tick();
    contacts.read(x, gossip);
    const std::uint64_t echo = contacts.last_echo(++mine.tick);
    if (echo >= trip_began) {
      ++mine.round_trips;
      trip_began = mine.tick;
      if (gnc_ != nullptr && mine.round_trips % kTripsPerWeighing == 0) {
        if (gnc_->is_over()) last_weighing = std::min(last_weighing, mine.round_trips);
        if (gnc_->reweigh(x) > 0) block_.emplace(agent_);
      }
    }

    const double fraction = step_fraction(mine.tick, echo);
    mine.cost_change = step(x, fraction, mine) - first_part;
    gossip.hear(graph.member_id, mine);

    const bool is_report_due = Clock::now() >= next_report;
    unpublished += fraction;
    if (unpublished >= kStepsPerMessage || is_report_due) {
      contacts.publish(mine.tick, x, gossip);
      unpublished = 0;
    }
    if (is_report_due) {
      next_report += kReportInterval;
      counter.count(gossip.cost(), gossip.gradient_norm());
    } else {
      counter.count();
    }
  }
}

/// Takes one gradient step. Returns the robot's part of the cost before the step.
double Asapp::step(Lifted& x, double fraction, AgentProgress& progress) const {
  const LocalGraph& graph = agent_.graph;
  const Linearisation here(graph, x);
  const Matrix direction = block_->precondition(x, here.gradient);
  const double slope = own_dot(graph, here.gradient, direction);
  progress.gradient_square = here.gradient.squaredNorm();
  if (slope > 0) {
    const double length = options_.step
                              ? *options_.step
                              : fraction * slope / (2 * multiply(graph, direction).touched);
    x -= length * direction;
    project_to_manifold(graph, x, 0, graph.own);
    progress.gain += length * slope;
  }
  return here.counted;
}

void Asapp::wait_for_tick() {
  const net::Seconds gap{-std::log(1 - clock_.uniform()) / options_.rate};
  const auto tick = Clock::now() + gap;
  while (Clock::now() < tick && !agent_.comm.team().stop().reason()) {
    std::this_thread::sleep_for(std::min<net::Seconds>(tick - Clock::now(), kReportInterval));
  }
}

}  // namespace covey
