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
#include "agent/robust/graduation.h"

namespace covey {
namespace {

using Clock = std::chrono::steady_clock;

/// How many whole steps a robot takes in the time that news needs to arrive.
constexpr double kStepsPerDelay = 3;

/// A robot publishes when its steps add up to this much of a whole one, or else on each beat. The
/// beat also paces the trace, and bounds how long a slow clock hides a stop.
constexpr double kStepsPerMessage = 0.5;
constexpr std::chrono::milliseconds kBeat{100};

/// The waiting and the resends before and after a search are booked apart from it.
constexpr std::string_view kSynchronisePhase = "synchronise";

/// A cost this many times the first will not come down again.
constexpr double kDiverged = 100;

constexpr std::uint64_t kTripsPerWeighing = 8;

double step_fraction(std::uint64_t tick, std::uint64_t echo) {
  const double staleness = static_cast<double>(tick - echo) / 2;
  return kStepsPerDelay / (kStepsPerDelay + 1 + staleness);
}

}  // namespace

Asapp::Asapp(const Robot& robot, const SolveOptions& options)
    : robot_(robot),
      options_(options),
      block_(std::in_place, robot),
      clock_(robot.graph.own_seed(options.seed)) {}

bool Asapp::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = robot_.graph;
  Radio& radio = robot_.radio;
  const std::string own_phase = radio.phase();
  radio.begin_phase(kSynchronisePhase);
  const double first_part = Linearisation(graph, iterate.x).counted;
  std::array first{first_part};
  radio.add_up(first);
  iterate.cost = first[0];

  radio.begin_phase(own_phase);
  Contacts contacts(robot_, radio.next_search(), iterate.x.cols());
  const Lifted start = iterate.x;
  run_freely(contacts, iterate, first_part, tolerance, counter);

  radio.begin_phase(kSynchronisePhase);
  contacts.finish();
  exchange_rows(robot_, pose_rows(graph), iterate.x);
  std::array last{Linearisation(graph, iterate.x).counted, counter.exhausted() ? 1.0 : 0.0};
  radio.add_up(last, Stoppable::kNo);
  // No one has seen the whole cost until now, and a fixed step that is too long raises it.
  const bool has_risen = graduation_ == nullptr &&
                         last[0] > iterate.cost * (1 + tolerance) + robot_.totals.negligible_cost();
  iterate = has_risen ? Iterate{start, iterate.cost} : Iterate{std::move(iterate.x), last[0]};
  radio.add_up({});  // Passes on any wish to stop.
  if (has_risen && last[1] == 0) throw Stopped("ASAPP raised the cost; try a shorter --step.");
  return last[1] == 0;
}

void Asapp::graduate(Graduation& graduation, Lifted& x) {
  graduation_ = &graduation;
  graduation.reweigh(x);
  block_.emplace(robot_);
  Iterate iterate{x};
  IterationCounter counter(robot_.radio.observer(), std::numeric_limits<int>::max(), false);
  minimise(iterate, 0, counter);
  x = std::move(iterate.x);
  graduation_ = nullptr;
}

/// Until the team has converged, or any robot has reached a limit. Leaves the cost as it was;
/// `first_part` is this robot's part of it.
void Asapp::run_freely(Contacts& contacts, Iterate& iterate, double first_part, double tolerance,
                       IterationCounter& counter) {
  const LocalGraph& graph = robot_.graph;
  const Team& team = robot_.radio.team();
  Lifted& x = iterate.x;
  Gossip gossip(team.roster().size(), iterate.cost);
  News mine;
  std::uint64_t trip_began = 1;
  std::uint64_t last_weighing = std::numeric_limits<std::uint64_t>::max();
  double unpublished = 0;
  Clock::time_point next_beat = Clock::now();
  const auto has_ended = [&] {
    if (graduation_ != nullptr) return gossip.fewest_round_trips() > last_weighing;
    return gossip.cost() > kDiverged * iterate.cost + robot_.totals.cost_scale ||
           gossip.has_converged(tolerance * gossip.cost() + robot_.totals.negligible_cost());
  };
  while (!counter.exhausted() && !team.stop().reason() && !contacts.any_has_finished() &&
         !has_ended()) {
    wait_for_tick();
    contacts.read(x, gossip);
    const std::uint64_t echo = contacts.last_echo(++mine.tick);
    if (echo >= trip_began) {
      ++mine.round_trips;
      trip_began = mine.tick;
      if (graduation_ != nullptr && mine.round_trips % kTripsPerWeighing == 0) {
        if (graduation_->is_over()) last_weighing = std::min(last_weighing, mine.round_trips);
        if (graduation_->reweigh(x) > 0) block_.emplace(robot_);
      }
    }

    const double fraction = step_fraction(mine.tick, echo);
    mine.cost_change = step(x, fraction, mine) - first_part;
    gossip.hear(graph.rank, mine);

    const bool on_beat = Clock::now() >= next_beat;
    unpublished += fraction;
    if (unpublished >= kStepsPerMessage || on_beat) {
      contacts.publish(mine.tick, x, gossip);
      unpublished = 0;
    }
    if (on_beat) {
      next_beat += kBeat;
      counter.count(gossip.cost(), gossip.gradient_norm());
    } else {
      counter.count();
    }
  }
}

/// Returns the robot's part of the cost before the step.
double Asapp::step(Lifted& x, double fraction, News& news) const {
  const LocalGraph& graph = robot_.graph;
  const Linearisation here(graph, x);
  const Matrix direction = block_->precondition(x, here.gradient);
  const double slope = own_dot(graph, here.gradient, direction);
  news.gradient_square = here.gradient.squaredNorm();
  if (slope > 0) {
    const double length = options_.step
                              ? *options_.step
                              : fraction * slope / (2 * multiply(graph, direction).touched);
    x -= length * direction;
    project_to_manifold(graph, x, 0, graph.own);
    news.gain += length * slope;
  }
  return here.counted;
}

void Asapp::wait_for_tick() {
  const net::Seconds gap{-std::log(1 - clock_.uniform()) / options_.rate};
  const auto tick = Clock::now() + gap;
  while (Clock::now() < tick && !robot_.radio.team().stop().reason()) {
    std::this_thread::sleep_for(std::min<net::Seconds>(tick - Clock::now(), kBeat));
  }
}

}  // namespace covey
