#include "runtime/member/epoch_loop.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/net/session.h"
#include "common/report/history.h"
#include "runtime/member/live/live_solver.h"

namespace covey {
namespace {

using net::Epoch;
using net::Node;
using net::Seconds;

/// A bad message makes the team abandon an epoch. After this many, the next failure ends the run.
constexpr int kMaxFailedEpochs = 2;
constexpr Seconds kStopCheckInterval{0.05};
constexpr int kChecksWhenStopping = 60;

class EpochLoop {
 public:
  EpochLoop(const Assignment& job, Checkpoint checkpoint, net::Host& host, StopSource& stop,
            const MemberCallbacks& callbacks, MeasurementStore* store)
      : job_(job),
        host_(host),
        stop_(stop),
        callbacks_(callbacks),
        checkpoint_(std::move(checkpoint)),
        has_earlier_output_(checkpoint_.is_final),
        history_{.team = job.plan.identity(), .member_id = job.member_id} {
    if (store != nullptr) go_live(*store);
  }

  std::optional<MemberResult> run() && {
    apply_time_limit(job_.plan, stop_);
    while (const std::optional<Epoch> epoch = next_epoch()) run_epoch(*epoch);
    // If stopped between two epochs with no result, rerun the last one: it stops at once, and
    // yields the current estimate.
    if (results_.empty() && !is_sealed() && !has_earlier_output_) run_epoch(last_epoch());
    leave();

    const std::optional<net::EpochId> last =
        query_node([&](const Node& node) { return node.membership().sealed(); });
    const auto found = results_.find(last.value_or(delivered_));
    if (found == results_.end()) return std::nullopt;
    if (found->first != delivered_) deliver(found->first);
    return std::move(found->second);
  }

 private:
  template <class Query>
  std::invoke_result_t<Query, const Node&> query_node(Query query) {
    std::invoke_result_t<Query, const Node&> answer{};
    host_.act([&](Node& node, Seconds /*now*/) { answer = std::invoke(query, node); });
    return answer;
  }

  bool is_sealed() {
    return query_node([](const Node& node) { return node.membership().sealed().has_value(); });
  }

  /// Returns whether this member seems to have been restarted after its team had finished and left,
  /// or just as it was leaving. Any earlier output then stands.
  bool has_missed_its_team(const Epoch& epoch) {
    if (epoch.participants.size() > 1 || job_.plan.members() == 1) return false;
    return !has_begun_solving() ||
           query_node([](const Node& node) { return !node.membership().has_heard_from_anyone(); });
  }

  bool has_begun_solving() const {
    return !history_.trace.empty() ||
           std::ranges::any_of(history_.traffic.rows, [](const net::TrafficRow& row) {
             return row.phase != phase::kStart;
           });
  }

  Epoch last_epoch() {
    return query_node([](const Node& node) { return node.membership().last_epoch(); });
  }

  /// Waits for a new epoch. Returns nullopt once an epoch is sealed or a stop is requested, except
  /// that the member's first epoch is begun in spite of a stop.
  std::optional<Epoch> next_epoch() {
    const auto is_new = [&](const Epoch* epoch) {
      return epoch != nullptr && epoch->number > last_begun_;
    };
    const auto has_changed = [&](const Node& node) {
      return node.withdrawal_reason() || node.membership().sealed() ||
             is_new(node.membership().epoch());
    };
    while (!host_.wait(has_changed, kStopCheckInterval) && !stop_.reason()) continue;
    if (last_begun_ > 0 && stop_.reason()) return std::nullopt;
    std::optional<Epoch> epoch = query_node([&](const Node& node) -> std::optional<Epoch> {
      if (node.withdrawal_reason()) throw InputError(*node.withdrawal_reason());
      return node.membership().last_epoch();
    });
    return is_sealed() ? std::nullopt : epoch;
  }

  void run_epoch(const Epoch& epoch) {
    last_begun_ = epoch.number;
    if (has_earlier_output_ && has_missed_its_team(epoch)) return finish(epoch);

    const bool may_go_live = !live_solver_ && job_.can_be_live();
    net::Session session(
        host_, epoch, may_go_live ? net::SessionScope::kUntilLive : net::SessionScope::kWholeEpoch);
    MemberResult result = live_solver_ ? solve_live(*live_solver_, epoch) : solve(epoch, session);
    attach_history(result, epoch);
    if (may_go_live && query_node(&Node::is_team_live) && !stop_.reason())
      return join_live_team(epoch);
    Outcome& outcome = result.output.record.outcome;
    if (session.is_over() && outcome.status >= Status::kStopped && outcome.fault != Fault::kOwn) {
      if (!stop_.reason()) return;
      outcome = {Status::kStopped, *stop_.reason()};
    }
    if (outcome.status == Status::kFailed) return handle_failure(epoch, result.output.record);
    if (session.is_over() && !stop_.reason()) return;
    // A run that is stopped before it has begun solving must not replace an earlier run's output.
    if (has_earlier_output_ && outcome.status == Status::kStopped && !has_begun_solving())
      return finish(epoch);
    results_[epoch.id] = std::move(result);
    deliver(epoch.id);
    finish(epoch);
  }

  /// Solves once with the epoch's participants, from the checkpoint if there has been any work.
  MemberResult solve(const Epoch& epoch, net::Session& session) {
    const std::vector<MemberId> member_ids = epoch.member_ids();
    Assignment part = restricted_to(job_, member_ids);
    if (epoch.number > 1 || checkpoint_.has_estimate())
      job_.plan.problem().resume(checkpoint_, part);
    const SolveCallbacks callbacks{
        .on_progress = callbacks_.on_progress,
        .wants_estimate = callbacks_.is_checkpoint_due,
        .on_poses =
            [&](const Trajectory& poses) {
              update_checkpoint({.poses = poses, .frame = epoch.id});
            },
        .on_scene =
            [&](const Scene& scene) { update_checkpoint({.scene = scene, .frame = epoch.id}); }};
    StopSource epoch_stop(&stop_);
    MemberResult result =
        run_roles(std::move(part), session, epoch_stop, callbacks, callbacks_.side_by_side);
    append(std::move(result.output.record), epoch.number, member_ids, history_);
    return result;
  }

  void go_live(MeasurementStore& store) {
    store.adopt(checkpoint_.poses);
    history_.epochs = 0;
    live_solver_.emplace(job_, store, host_, callbacks_, history_);
  }

  /// Joins a team that has turned out to be live, with this member's share as an input that has
  /// ended.
  void join_live_team(const Epoch& epoch) {
    MeasurementStore& store = own_store_.emplace(job_.member_id, job_.plan.ownership);
    store.add(job_.share.graph);
    store.close();
    go_live(store);
    abandon(epoch);
  }

  MemberResult solve_live(LiveSolver& live_solver, const Epoch& epoch) {
    MemberResult result = live_solver.run(epoch, stop_);
    checkpoint_ = {.poses = result.output.trajectory};
    history_.epochs = std::max(history_.epochs, 1U);
    return result;
  }

  /// Brings the record of the whole run up to date, and copies it into `result`.
  void attach_history(MemberResult& result, const Epoch& epoch) {
    history_.seconds = Seconds(StopSource::Clock::now() - start_).count();
    history_.traffic = query_node([](const Node& node) { return node.ledger().traffic(); });
    history_.incarnations.clear();
    const auto incarnations =
        query_node([](const Node& node) { return node.membership().incarnations(); });
    for (const MemberId member_id : epoch.member_ids()) {
      if (incarnations[member_id] != 0)
        history_.incarnations.emplace(member_id, incarnations[member_id]);
    }
    result.output.record = history_;
  }

  void update_checkpoint(Checkpoint checkpoint) {
    checkpoint_ = std::move(checkpoint);
    if (callbacks_.is_checkpoint_due && callbacks_.is_checkpoint_due())
      callbacks_.save_checkpoint(checkpoint_);
  }

  void handle_failure(const Epoch& epoch, const MemberRecord& record) {
    const Fault fault = record.outcome.fault;
    if (fault == Fault::kOwn || failed_epochs_++ == kMaxFailedEpochs) {
      flush_last_packets();
      throw_if_failed(record);
    }
    log_warning("{} drops epoch {}: {}", job_.name(), epoch.number, record.outcome.reason);
    if (fault == Fault::kBadMessage)
      host_.act([](Node& node, Seconds /*now*/) { node.ledger().reject(); });
    abandon(epoch);
  }

  void abandon(const Epoch& epoch) {
    host_.act([&](Node& node, Seconds now) {
      if (node.membership().is_in(epoch.id)) node.membership().abandon(now);
    });
  }

  void deliver(net::EpochId epoch) {
    MemberResult& result = results_.at(epoch);
    callbacks_.on_result(result);
    delivered_ = epoch;
    checkpoint_.finished = epoch;
    const Status status = reported_outcome(result.output.record).status;
    checkpoint_.is_final = status < Status::kStopped;
    // After a complete run the same command is a new run, and not more of the old one.
    if (callbacks_.save_checkpoint) {
      callbacks_.save_checkpoint(status < Status::kPartial
                                     ? Checkpoint{.finished = epoch, .is_final = true}
                                     : checkpoint_);
    }
    if (callbacks_.on_progress) callbacks_.on_progress(last_progress(result.output.record));
  }

  void finish(const Epoch& epoch) {
    host_.act([&](Node& node, Seconds now) {
      if (node.membership().is_in(epoch.id)) node.membership().finish(now);
    });
  }

  /// Waits briefly before a hurried exit, so that packets that the emulator is delaying are sent.
  void flush_last_packets() {
    constexpr Seconds kLongestHeld{1};
    const net::Conditions network = job_.plan.settings.profile.slowest(job_.plan.settings.network);
    host_.wait([](const Node& node) { return node.membership().may_leave(); },
               2 * kStopCheckInterval + std::min(network.delay + network.jitter, kLongestHeld));
  }

  /// Waits in the completion barrier until the others know that this member has finished. A stop
  /// request cuts the wait short.
  void leave() {
    host_.act([](Node& node, Seconds now) { node.membership().stop_lingering(now); });
    const auto may_leave = [](const Node& node) { return node.membership().may_leave(); };
    for (int checks = 0; checks < kChecksWhenStopping; checks += stop_.reason() ? 1 : 0) {
      if (stop_.overdue()) return flush_last_packets();
      if (host_.wait(may_leave, kStopCheckInterval)) return;
    }
  }

  const Assignment& job_;
  net::Host& host_;
  StopSource& stop_;
  const MemberCallbacks& callbacks_;
  Checkpoint checkpoint_;
  bool has_earlier_output_;
  StopSource::Clock::time_point start_ = StopSource::Clock::now();
  MemberRecord history_;
  std::optional<MeasurementStore> own_store_;
  std::optional<LiveSolver> live_solver_;
  /// The number of the last epoch that was begun.
  std::uint32_t last_begun_ = 0;
  int failed_epochs_ = 0;
  /// The result of every epoch, since an earlier epoch may yet turn out to be the sealed one.
  std::map<net::EpochId, MemberResult> results_;
  net::EpochId delivered_ = net::kFirstEpoch;
};

}  // namespace

net::NodeOptions node_options(const Assignment& job, const Checkpoint& checkpoint) {
  const Settings& settings = job.plan.settings;
  net::NodeOptions options{.names = job.plan.member_names(),
                           .self = {job.member_id},
                           .team_id = job.plan.id,
                           .config = net::SharedConfig(shared_config_of(job.plan)),
                           .conditions = settings.profile.slowest(settings.network),
                           .seed = settings.solve.seed,
                           .timeouts = settings.timeouts,
                           .restored = checkpoint.restored()};
  if (!settings.profile.has_rules()) return options;
  for (const std::string& peer : options.names)
    options.links.push_back(settings.profile.link(settings.network, job.name(), peer));
  return options;
}

std::optional<MemberResult> run_epochs(const Assignment& job, Checkpoint checkpoint,
                                       net::Host& host, StopSource& stop,
                                       const MemberCallbacks& callbacks, MeasurementStore* store) {
  return EpochLoop(job, std::move(checkpoint), host, stop, callbacks, store).run();
}

}  // namespace covey
