#include "runtime/member/live/live_solver.h"

#include <ranges>
#include <span>
#include <utility>
#include <vector>

#include "common/base/errors.h"
#include "common/report/history.h"
#include "runtime/member/live/update_transport.h"

namespace covey {
namespace {

/// The phase between two updates. Its name is in report.json, and must not change.
constexpr std::string_view kCoordinationPhase = "muster";

std::vector<MemberId> member_ids_of(const UpdatePlan& update_plan) {
  const auto member_ids = std::views::keys(update_plan.horizons);
  return {member_ids.begin(), member_ids.end()};
}

}  // namespace

LiveSolver::LiveSolver(const Assignment& job, MeasurementStore& store, net::Host& host,
                       const MemberCallbacks& callbacks, MemberRecord& history)
    : job_(job),
      store_(store),
      host_(host),
      callbacks_(callbacks),
      history_(history),
      policy_(job.member_id, job.plan.ownership, job.plan.settings.solve.model.robust) {}

MemberResult LiveSolver::run(const net::Epoch& epoch, const StopSource& stop) {
  net::Session session(host_, epoch);
  session.set_phase(kCoordinationPhase);
  UpdateCoordinator coordinator(job_, store_, shared_, host_, epoch, history_.epochs);
  policy_.invalidate();
  try {
    while (true) {
      UpdateWork work = coordinator.next(stop);
      const bool is_final = work.update_plan.kind == UpdateKind::kFinal;
      if (!work.update_plan.horizons.contains(job_.member_id)) continue;
      MemberResult result = solve(std::move(work), epoch, stop);
      session.set_phase(kCoordinationPhase);
      if (is_final || history_.outcome.status == Status::kFailed) return result;
    }
  } catch (const ProtocolError& error) {
    history_.outcome = outcome_of(error);
  } catch (const Stopped& stopped) {
    history_.outcome = outcome_of(stopped);
  }
  MeasurementStore::Snapshot now = coordinator.present().snapshot;
  note_missing(epoch.member_ids(), history_);
  history_.poses = now.estimate.size();
  return {{.trajectory = std::move(now.estimate)}, std::move(now.graph)};
}

/// Returns this member's job for one update, among the members that take part in it.
Assignment LiveSolver::job_for(UpdateWork work) {
  const bool rough = work.update_plan.kind == UpdateKind::kIncremental;
  const std::span edges(work.snapshot.graph.measurements);
  PreviousEstimate previous =
      policy_.begin_update({.estimate = work.snapshot.estimate,
                            .private_edges = edges.first(work.private_edges),
                            .shared_edges = edges.subspan(work.private_edges),
                            .guessed_poses = work.snapshot.roots},
                           rough);
  Assignment whole(job_.plan, job_.is_agent() ? std::optional(job_.name()) : std::nullopt);
  whole.plan.settings.solve = update_options(whole.plan.settings.solve, rough);
  whole.share = {job_.member_id, std::move(work.snapshot.graph), job_.plan.ownership};
  Assignment part = restricted_to(whole, member_ids_of(work.update_plan));
  part.previous = std::move(previous);
  return part;
}

MemberResult LiveSolver::solve(UpdateWork work, const net::Epoch& epoch, const StopSource& stop) {
  const UpdatePlan update_plan = work.update_plan;
  Assignment part = job_for(std::move(work));

  net::Epoch present = epoch;
  std::erase_if(present.participants, [&](const net::Participant& participant) {
    return !update_plan.horizons.contains(participant.member_id);
  });
  net::Session session(host_, present);
  UpdateTransport transport(session, update_plan.update);
  history_.seconds = net::Seconds(std::chrono::steady_clock::now() - start_).count();
  StopSource update_stop(&stop);
  MemberResult result = run_roles(std::move(part), transport, update_stop,
                                  {.on_progress = callbacks_.on_progress}, callbacks_.side_by_side);
  policy_.note_outliers(result.classification);

  MemberRecord record = std::exchange(result.output.record, {});
  const std::uint32_t hops = record.hops + update_plan.hops;
  const Status status = record.outcome.status;
  add_to_history(std::move(record), update_plan);
  if (status >= Status::kStopped) policy_.invalidate();
  if (status == Status::kStopped && (session.is_over() || stop.reason()))
    throw Stopped(stop.reason().value_or(history_.outcome.reason));
  if (status != Status::kFailed) announce(result.output.trajectory, hops);
  return result;
}

void LiveSolver::add_to_history(MemberRecord record, const UpdatePlan& update_plan) {
  record.phases.push_back({.name = std::string(kCoordinationPhase), .hops = update_plan.hops});
  record.hops += update_plan.hops;
  for (TracePoint& point : record.trace) point.hops += update_plan.hops;
  if (update_plan.kind == UpdateKind::kIncremental) {
    // The record's total would include the hub's closing messages, which no estimate waits for.
    std::uint32_t hops = 0;
    for (const PhaseRecord& phase : record.phases) hops += phase.hops;
    ++history_.updates[hops];
  }
  append(std::move(record), update_plan.update, member_ids_of(update_plan), history_);
  thin_trace(history_);
}

void LiveSolver::announce(const Trajectory& estimate, std::uint32_t hops) const {
  store_.adopt(estimate);
  if (callbacks_.is_checkpoint_due && callbacks_.is_checkpoint_due())
    callbacks_.save_checkpoint({.poses = estimate});
  Progress progress = last_progress(history_);
  progress.phase = "following";
  if (callbacks_.on_progress) callbacks_.on_progress(progress);
  if (!callbacks_.on_update) return;
  LiveStatus live_status{history_.epochs, history_.outcome, progress.cost, hops};
  for (const MemberId id : history_.missing) live_status.missing.push_back(history_.team.name(id));
  callbacks_.on_update(live_status);
}

}  // namespace covey
