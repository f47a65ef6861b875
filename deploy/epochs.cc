#include "deploy/epochs.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "agent/start/resume.h"
#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/net/session.h"
#include "common/report/history.h"
#include "deploy/live/follower.h"

namespace covey {
namespace {

using net::Epoch;
using net::Node;
using net::Seconds;

/// A bad message costs an epoch. If it keeps coming, it is no accident.
constexpr int kMostSpoiltEpochs = 2;
constexpr Seconds kStopCheckInterval{0.05};
constexpr int kChecksWhenStopping = 60;

class Worker {
 public:
  Worker(const Assignment& job, Checkpoint checkpoint, net::Host& host, StopSource& stop,
         const Outlets& outlets, Logbook* logbook)
      : job_(job),
        host_(host),
        stop_(stop),
        outlets_(outlets),
        checkpoint_(std::move(checkpoint)),
        has_earlier_output_(checkpoint_.is_final),
        history_{.team = job.plan.identity(), .rank = job.rank} {
    if (logbook != nullptr) go_live(*logbook);
  }

  std::optional<Finding> run() && {
    keep_to_time_limit(job_.plan, stop_);
    while (const std::optional<Epoch> epoch = next_epoch()) work_in(*epoch);
    // Stopped between two epochs, with nothing to show: the last one yields its estimate.
    if (findings_.empty() && !is_sealed() && !has_earlier_output_) work_in(last_epoch());
    part();

    const std::optional<net::EpochId> last =
        ask([&](const Node& node) { return node.membership().sealed(); });
    const auto found = findings_.find(last.value_or(delivered_));
    if (found == findings_.end()) return std::nullopt;
    if (found->first != delivered_) deliver(found->first);
    return std::move(found->second);
  }

 private:
  template <class Question>
  std::invoke_result_t<Question, const Node&> ask(Question question) {
    std::invoke_result_t<Question, const Node&> answer{};
    host_.act([&](Node& node, Seconds /*now*/) { answer = std::invoke(question, node); });
    return answer;
  }

  bool is_sealed() {
    return ask([](const Node& node) { return node.membership().sealed().has_value(); });
  }

  bool is_alone() {
    return ask([](const Node& node) { return !node.membership().has_met_anyone(); });
  }

  bool has_begun() const {
    return !history_.trace.empty() ||
           std::ranges::any_of(history_.traffic.rows, [](const net::TrafficRow& row) {
             return row.phase != phase::kStart;
           });
  }

  Epoch last_epoch() {
    return ask([](const Node& node) { return node.membership().last_epoch(); });
  }

  /// Nothing once an epoch is sealed, or there is a reason to stop. The first is begun regardless.
  std::optional<Epoch> next_epoch() {
    const auto is_new = [&](const Epoch* epoch) {
      return epoch != nullptr && epoch->number > worked_in_;
    };
    const auto has_news = [&](const Node& node) {
      return node.objection() || node.membership().sealed() || is_new(node.membership().epoch());
    };
    while (!host_.wait(has_news, kStopCheckInterval) && !stop_.reason()) continue;
    if (worked_in_ > 0 && stop_.reason()) return std::nullopt;
    std::optional<Epoch> epoch = ask([&](const Node& node) -> std::optional<Epoch> {
      if (node.objection()) throw InputError(*node.objection());
      return node.membership().last_epoch();
    });
    return is_sealed() ? std::nullopt : epoch;
  }

  void work_in(const Epoch& epoch) {
    worked_in_ = epoch.number;
    // It was restarted after its team had finished and left.
    if (has_earlier_output_ && epoch.seats.size() < job_.plan.members() && is_alone())
      return finish(epoch);

    const bool may_go_live = !follower_ && can_be_live(job_.plan);
    net::Session session(host_, epoch,
                         may_go_live ? net::Lasts::kUntilNews : net::Lasts::kTheEpoch);
    Finding finding = follower_ ? follow(*follower_, epoch) : play(epoch, session);
    sign(finding, epoch);
    if (may_go_live && ask(&Node::is_team_live) && !stop_.reason()) return join_live_team(epoch);
    Outcome& outcome = finding.output.record.outcome;
    if (session.is_over() && outcome.status >= Status::kStopped && outcome.fault != Fault::kOwn) {
      if (!stop_.reason()) return;
      outcome = {Status::kStopped, *stop_.reason()};
    }
    if (outcome.status == Status::kFailed) return give_up(epoch, finding.output.record);
    if (session.is_over() && !stop_.reason()) return;
    // A run that is stopped before it has begun has nothing to put in the place of an earlier one.
    if (has_earlier_output_ && outcome.status == Status::kStopped && !has_begun())
      return finish(epoch);
    findings_[epoch.id] = std::move(finding);
    deliver(epoch.id);
    finish(epoch);
  }

  Finding play(const Epoch& epoch, net::Session& session) {
    const std::vector<Rank> ranks = ranks_of(epoch);
    Assignment part = among(job_, ranks);
    const Resumption resumption{checkpoint_.poses, checkpoint_.frame};
    if (checkpoint_.scene) adopt(estimate_of(*checkpoint_.scene), part.scene);

    Hooks hooks{
        .audience = {
            .on_progress = outlets_.on_progress,
            .wants_estimate = outlets_.is_checkpoint_due,
            .on_poses = [&](const Trajectory& poses) { keep({.poses = poses, .frame = epoch.id}); },
            .on_scene = [&](const Scene& scene) { keep({.scene = scene, .frame = epoch.id}); }},
        .side_by_side = outlets_.side_by_side};
    if (epoch.number > 1 || checkpoint_.has_estimate()) hooks.resumption = &resumption;
    MemberOutput output = play_part(part, session, stop_, hooks);
    append(std::move(output.record), epoch.number, ranks, history_);
    return {std::move(output), std::move(part.share.graph)};
  }

  void go_live(Logbook& logbook) {
    logbook.adopt(checkpoint_.poses);
    history_.epochs = 0;
    follower_.emplace(job_, logbook, host_, outlets_, history_);
  }

  /// The share is an input that has ended already.
  void join_live_team(const Epoch& epoch) {
    Logbook& logbook = finished_input_.emplace(job_.rank, job_.plan.ownership);
    logbook.add(job_.share.graph);
    logbook.close();
    go_live(logbook);
    abandon(epoch);
  }

  Finding follow(Follower& follower, const Epoch& epoch) {
    Finding finding = follower.follow(epoch, stop_);
    checkpoint_ = {.poses = finding.output.trajectory};
    history_.epochs = std::max(history_.epochs, 1U);
    return finding;
  }

  /// Gives the finding the record of the run so far.
  void sign(Finding& finding, const Epoch& epoch) {
    history_.seconds = Seconds(StopSource::Clock::now() - start_).count();
    history_.traffic = ask([](const Node& node) { return node.ledger().traffic(); });
    history_.lives.clear();
    const auto lives = ask([](const Node& node) { return node.membership().lives(); });
    for (const Rank rank : ranks_of(epoch)) {
      if (lives[rank] != 0) history_.lives.emplace(rank, lives[rank]);
    }
    finding.output.record = history_;
  }

  void keep(Checkpoint checkpoint) {
    checkpoint_ = std::move(checkpoint);
    if (outlets_.is_checkpoint_due && outlets_.is_checkpoint_due()) outlets_.save(checkpoint_);
  }

  void give_up(const Epoch& epoch, const MemberRecord& record) {
    const Fault fault = record.outcome.fault;
    if (fault == Fault::kOwn || spoilt_epochs_++ == kMostSpoiltEpochs) {
      let_last_words_out();
      throw_if_failed(record);
    }
    logger().warn("{} drops epoch {}: {}", job_.name(), epoch.number, record.outcome.reason);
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
    const Finding& finding = findings_.at(epoch);
    outlets_.deliver(finding);
    delivered_ = epoch;
    checkpoint_.finished = epoch;
    const Status status = reported_outcome(finding.output.record).status;
    checkpoint_.is_final = status < Status::kStopped;
    // After a complete run the same command is a new run, and not more of the old one.
    if (outlets_.save) {
      outlets_.save(status < Status::kPartial ? Checkpoint{.finished = epoch, .is_final = true}
                                              : checkpoint_);
    }
    if (outlets_.on_progress) outlets_.on_progress(last_progress(finding.output.record));
  }

  void finish(const Epoch& epoch) {
    host_.act([&](Node& node, Seconds now) {
      if (node.membership().is_in(epoch.id)) node.membership().finish(now);
    });
  }

  /// Even in a hurry, what the emulator still holds should get out.
  void let_last_words_out() {
    constexpr Seconds kLongestHeld{1};
    const net::Conditions network = job_.plan.settings.profile.slowest(job_.plan.settings.network);
    host_.wait([](const Node& node) { return node.membership().may_leave(); },
               2 * kStopCheckInterval + std::min(network.delay + network.jitter, kLongestHeld));
  }

  /// Stays until the others know that this member has finished. A stop cuts that short.
  void part() {
    host_.act([](Node& node, Seconds now) { node.membership().stop_lingering(now); });
    const auto may_leave = [](const Node& node) { return node.membership().may_leave(); };
    for (int checks = 0; checks < kChecksWhenStopping; checks += stop_.reason() ? 1 : 0) {
      if (stop_.overdue()) return let_last_words_out();
      if (host_.wait(may_leave, kStopCheckInterval)) return;
    }
  }

  const Assignment& job_;
  net::Host& host_;
  StopSource& stop_;
  const Outlets& outlets_;
  Checkpoint checkpoint_;
  bool has_earlier_output_;
  StopSource::Clock::time_point start_ = StopSource::Clock::now();
  MemberRecord history_;
  std::optional<Logbook> finished_input_;
  std::optional<Follower> follower_;
  /// The number of the last epoch that was begun.
  std::uint32_t worked_in_ = 0;
  int spoilt_epochs_ = 0;
  /// An earlier one may yet turn out to have been sealed.
  std::map<net::EpochId, Finding> findings_;
  net::EpochId delivered_ = net::kFirstEpoch;
};

}  // namespace

std::vector<Rank> ranks_of(const Epoch& epoch) {
  std::vector<Rank> ranks;
  ranks.reserve(epoch.seats.size());
  for (const net::Seat& seat : epoch.seats) ranks.push_back(seat.rank);
  return ranks;
}

net::NodeOptions node_options(const Assignment& job, const Checkpoint& checkpoint) {
  const Settings& settings = job.plan.settings;
  net::NodeOptions options{.names = job.plan.member_names(),
                           .self = {job.rank},
                           .team_id = job.plan.id,
                           .terms = net::Terms(terms_of(job.plan)),
                           .conditions = settings.profile.slowest(settings.network),
                           .seed = settings.solve.seed,
                           .waits = settings.waits,
                           .past = checkpoint.past()};
  if (!settings.profile.has_rules()) return options;
  for (const std::string& peer : options.names)
    options.links.push_back(settings.profile.link(settings.network, job.name(), peer));
  return options;
}

std::optional<Finding> work_in_team(const Assignment& job, Checkpoint checkpoint, net::Host& host,
                                    StopSource& stop, const Outlets& outlets, Logbook* logbook) {
  return Worker(job, std::move(checkpoint), host, stop, outlets, logbook).run();
}

}  // namespace covey
