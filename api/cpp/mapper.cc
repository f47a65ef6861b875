#include "covey/mapper.h"

#include <fmt/format.h>

#include <cstdio>
#include <future>
#include <mutex>
#include <utility>

#include "api/cpp/arguments.h"
#include "common/graph/symbol.h"
#include "runtime/config/team_file.h"
#include "runtime/member/standalone_member.h"

namespace covey {
namespace {

/// Each listed robot's keys are marked by one character, counting from 'a'.
constexpr std::size_t kMaxListedRobots = 256 - 'a';

TeamPlan team_of(const MapperOptions& options) {
  if (!options.team_file.empty()) {
    if (!options.robots.empty() || !options.settings.empty())
      throw InputError("a team file has the robots and the settings, so give neither beside it");
    return read_team_file(options.team_file);
  }
  if (options.robots.empty() || options.robots.size() > kMaxListedRobots)
    throw InputError(fmt::format("give a team file, or from 1 to {} robots", kMaxListedRobots));
  TeamPlan plan{.id = options.mission, .settings = settings_of(options.settings)};
  if (plan.has_server()) throw InputError("a team with a server needs a team file");
  std::vector<KeyRange> ranges;
  for (MemberId member_id = 0; member_id < options.robots.size(); ++member_id) {
    const auto& [name, address] = options.robots[member_id];
    plan.agents.push_back({name, net::Address::parse(address)});
    ranges.push_back({pose_key(member_id, 0), pose_key(member_id, kIndexMask), member_id});
  }
  plan.ownership = Ownership(std::move(ranges));
  return parse_team_file(format_team_file(plan), "the team");  // Parsing checks the names.
}

MemberOptions member_options(const MapperOptions& options) {
  MemberOptions member{.show_progress = false,
                       .team_file = options.team_file,
                       .feed = Feed::kCalls,
                       .key_file = options.key_file,
                       .insecure = options.insecure};
  if (!options.listen.empty()) member.listen = net::Address::parse(options.listen);
  return member;
}

}  // namespace

class Mapper::Impl {
 public:
  Impl(const Assignment& job, MapperOptions options)
      : options_(std::move(options)),
        use_(read_options(job.plan.settings).use),
        member_id_(job.member_id),
        ownership_(job.plan.ownership),
        member_(job, member_options(options_), options_.folder,
                {.on_notice = [this](const std::string& sentence) { notice(sentence); },
                 .on_update = [this](const LiveStatus& live_status) { note(live_status); }}) {}

  void start() {
    work_ = std::async(std::launch::async, [this] { work(); });
  }

  MeasurementStore& store() { return member_.store(); }

  void add(const Constraint& constraint, MeasurementRole role) {
    const Measurement edge = measurement_of(constraint, use_);
    if (role == MeasurementRole::kOdometry &&
        (edge.from == edge.to || ownership_.owner(edge.from) != member_id_ ||
         ownership_.owner(edge.to) != member_id_)) {
      throw InputError(fmt::format("odometry from {} to {} must join two poses of {}", edge.from,
                                   edge.to, options_.name));
    }
    if (has_ended()) throw std::runtime_error(options_.name + " has left its team");
    store().add({.dimension = dimension_of(constraint), .measurements = {edge}}, role);
  }

  MapperState state() {
    std::unique_lock lock(mutex_);
    MapperState now = state_;
    lock.unlock();
    now.team_from_odometry = store().team_from_odometry();
    now.waiting = store().summary().waiting;
    return now;
  }

  void wait() const { std::shared_future(work_).wait(); }

  void stop() {
    if (!member_.stop().reason()) member_.stop().request("Its program stopped it.");
    wait();
  }

 private:
  bool has_ended() {
    const std::scoped_lock lock(mutex_);
    return state_.has_ended;
  }

  void work() {
    Outcome outcome;
    try {
      outcome = reported_outcome(member_.run());
    } catch (const std::exception& error) {
      outcome = outcome_of(error);
    }
    update([&](MapperState& state) {
      state.status = outcome.status;
      state.reason = outcome.reason;
      state.lower_bound = outcome.lower_bound;
      state.has_ended = true;
    });
  }

  void note(const LiveStatus& live_status) {
    update([&](MapperState& state) {
      state = {live_status.status(), live_status.outcome.reason, live_status.update,
               live_status.hops,     live_status.cost,           live_status.outcome.lower_bound,
               live_status.missing};
    });
  }

  template <class Change>
  void update(Change change) {
    std::unique_lock lock(mutex_);
    change(state_);
    lock.unlock();
    try {
      if (options_.on_update) options_.on_update(state());
    } catch (const std::exception& error) {
      notice(fmt::format("on_update threw: {}", error.what()));
    }
  }

  void notice(const std::string& sentence) const {
    if (options_.on_notice) return options_.on_notice(sentence);
    std::fprintf(stderr, "covey: %s: %s\n", options_.name.c_str(), sentence.c_str());
  }

  MapperOptions options_;
  Use use_;
  MemberId member_id_;
  Ownership ownership_;
  std::mutex mutex_;
  MapperState state_;
  StandaloneMember member_;
  std::shared_future<void> work_;
};

Mapper::Mapper(MapperOptions options) {
  checking_arguments([&] {
    const Assignment job(team_of(options), options.name);
    impl_ = std::make_unique<Impl>(job, std::move(options));
  });
  impl_->start();
}

Mapper::~Mapper() { stop(); }

void Mapper::add_odometry(const Constraint& step) {
  checking_arguments([&] { impl_->add(step, MeasurementRole::kOdometry); });
}

void Mapper::add_loop_closure(const Constraint& closure) {
  checking_arguments([&] { impl_->add(closure, MeasurementRole::kLoopClosure); });
}

Trajectory Mapper::trajectory() const { return impl_->store().trajectory(); }

Pose Mapper::team_from_odometry() const { return impl_->store().team_from_odometry(); }

MapperState Mapper::state() const { return impl_->state(); }

void Mapper::close() { impl_->store().close(); }

MapperState Mapper::finish() {
  close();
  impl_->wait();
  MapperState last = state();
  if (last.status == Status::kFailed) throw std::runtime_error(last.reason);
  return last;
}

void Mapper::stop() { impl_->stop(); }

}  // namespace covey
