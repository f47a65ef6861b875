#include "deploy/live/follower.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <span>
#include <vector>

#include "common/base/errors.h"
#include "common/graph/components.h"
#include "common/report/history.h"
#include "deploy/live/epoch_transport.h"

namespace covey {
namespace {

constexpr std::string_view kMusterPhase = "muster";

/// An update ends when a step promises less than a thousandth of the cost. These gaps give that.
constexpr double kRoughGap = 0.1;
constexpr double kRoughGapAmongPeers = 1e-3;

/// The verdicts are reviewed when a robot's rejections have doubled, and grown by this many.
constexpr std::size_t kFewRejections = 10;

/// Or when they have doubled between two robots that no more than this many closures hold together.
constexpr std::size_t kFewLinks = 2;

SolveOptions options_for(Purpose purpose, SolveOptions options) {
  if (options.init == Init::kInput) options.init = Init::kAuto;
  if (purpose != Purpose::kUpdate) return options;
  options.certify = Certify::kNone;
  options.gap =
      std::max(options.gap, is_peer_to_peer(options.method) ? kRoughGapAmongPeers : kRoughGap);
  return options;
}

std::vector<Rank> ranks_of(const Summons& summons) {
  const auto ranks = std::views::keys(summons.horizons);
  return {ranks.begin(), ranks.end()};
}

}  // namespace

Finding Follower::follow(const net::Epoch& team, const StopSource& stop) {
  net::Session session(host_, team);
  session.set_phase(kMusterPhase);
  Muster muster(job_, logbook_, shared_, host_, team, history_.epochs);
  shape_.reset();
  try {
    while (true) {
      Batch batch = muster.next(stop);
      const bool is_last = batch.summons.purpose == Purpose::kLast;
      if (!batch.summons.horizons.contains(job_.rank)) continue;
      Finding finding = solve(std::move(batch), team, stop);
      session.set_phase(kMusterPhase);
      if (is_last || history_.outcome.status == Status::kFailed) return finding;
    }
  } catch (const ProtocolError& error) {
    history_.outcome = outcome_of(error);
  } catch (const Stopped& stopped) {
    history_.outcome = outcome_of(stopped);
  }
  Logbook::Snapshot now = muster.present().snapshot;
  note_missing(ranks_of(team), history_);
  history_.poses = now.estimate.size();
  return {{.trajectory = std::move(now.estimate)}, std::move(now.graph)};
}

Follower::Shape Follower::shape_of(const Batch& batch) const {
  const Trajectory& poses = batch.snapshot.estimate;
  const auto index_of = [&](Key key) {
    return std::ranges::lower_bound(poses, key, {}, &Vertex::key) - poses.begin();
  };
  const std::span edges(batch.snapshot.graph.measurements);
  DisjointSets pieces(poses.size());
  for (const Measurement& edge : edges.first(batch.private_edges))
    pieces.unite(index_of(edge.from), index_of(edge.to));

  Shape shape{batch.snapshot.roots, {}};
  for (std::size_t pose = 0; pose < poses.size(); ++pose) {
    if (pieces.find(pose) == pose) shape.second.emplace(poses[pose].key, job_.rank);
  }
  const auto owner_of = [&](Key key) { return job_.plan.ownership.owner(key).value_or(job_.rank); };
  for (const Measurement& edge : edges.subspan(batch.private_edges)) {
    const auto [own, far] = owner_of(edge.from) == job_.rank ? std::pair(edge.from, edge.to)
                                                             : std::pair(edge.to, edge.from);
    shape.second.emplace(poses[pieces.find(index_of(own))].key, owner_of(far));
  }
  return shape;
}

/// A false first meeting puts a robot where all the true ones look false.
bool Follower::doubts_a_link(const Batch& batch) const {
  struct Counts {
    std::size_t kept = 0;
    std::size_t rejected = 0;
    std::size_t at_review = 0;
  };
  std::map<std::optional<Rank>, Counts> partners;
  const Ownership& ownership = job_.plan.ownership;
  for (const Measurement& edge :
       std::span(batch.snapshot.graph.measurements).subspan(batch.private_edges)) {
    const Key far = ownership.owner(edge.from) == job_.rank ? edge.to : edge.from;
    Counts& counts = partners[ownership.owner(far)];
    ++(rejected_.contains({edge.from, edge.to}) ? counts.rejected : counts.kept);
    if (rejected_at_review_.contains({edge.from, edge.to})) ++counts.at_review;
  }
  return std::ranges::any_of(std::views::values(partners), [](const Counts& counts) {
    // The closure that has just come counts as kept.
    return counts.kept <= kFewLinks + 1 && counts.rejected > 2 * counts.at_review + 1;
  });
}

Resumption Follower::resume(const Batch& batch) {
  Shape shape = shape_of(batch);
  Resumption resumption{.estimate = batch.snapshot.estimate, .is_settled = shape == shape_};
  shape_ = std::move(shape);
  if (!job_.plan.settings.solve.model.robust) return resumption;
  resumption.rejected = rejected_;
  if (batch.summons.purpose != Purpose::kUpdate ||
      rejected_.size() > 2 * rejected_at_review_.size() + kFewRejections || doubts_a_link(batch)) {
    resumption.is_settled = false;
  }
  return resumption;
}

Finding Follower::solve(Batch batch, const net::Epoch& team, const StopSource& stop) {
  const Summons& summons = batch.summons;
  const std::vector<Rank> ranks = ranks_of(summons);
  const Resumption resumption = resume(batch);
  Assignment whole(job_.plan, job_.is_agent() ? std::optional(job_.name()) : std::nullopt);
  whole.plan.settings.solve = options_for(summons.purpose, whole.plan.settings.solve);
  whole.share = {job_.rank, std::move(batch.snapshot.graph), job_.plan.ownership};
  Assignment part = among(whole, ranks);

  net::Epoch present = team;
  std::erase_if(present.seats,
                [&](const net::Seat& seat) { return !summons.horizons.contains(seat.rank); });
  net::Session session(host_, present);
  EpochTransport transport(session, summons.epoch);
  const Hooks hooks{.audience = {.on_progress = outlets_.on_progress},
                    .resumption = &resumption,
                    .on_verdicts =
                        [&](const Rejected& rejected, bool were_reviewed) {
                          rejected_ = rejected;
                          if (were_reviewed) rejected_at_review_ = rejected;
                        },
                    .side_by_side = outlets_.side_by_side};
  history_.seconds = net::Seconds(std::chrono::steady_clock::now() - start_).count();
  MemberOutput output = play_part(part, transport, stop, hooks);

  const std::uint32_t hops = output.record.hops + summons.hops;
  const Status status = output.record.outcome.status;
  book(std::move(output.record), summons);
  if (status >= Status::kStopped) shape_.reset();
  if (status == Status::kStopped && (session.is_over() || stop.reason()))
    throw Stopped(stop.reason().value_or(history_.outcome.reason));
  if (status != Status::kFailed) announce(output.trajectory, hops);
  return {{.trajectory = std::move(output.trajectory)}, std::move(part.share.graph)};
}

void Follower::book(MemberRecord record, const Summons& summons) {
  record.phases.push_back({.name = std::string(kMusterPhase), .hops = summons.hops});
  record.hops += summons.hops;
  for (TracePoint& point : record.trace) point.hops += summons.hops;
  if (summons.purpose == Purpose::kUpdate) {
    // The hub's count would include the farewells, which nobody's estimate waits for.
    std::uint32_t hops = 0;
    for (const PhaseRecord& phase : record.phases) hops += phase.hops;
    ++history_.updates[hops];
  }
  append(std::move(record), summons.epoch, ranks_of(summons), history_);
  thin_trace(history_);
}

void Follower::announce(const Trajectory& estimate, std::uint32_t hops) const {
  logbook_.adopt(estimate);
  if (outlets_.is_checkpoint_due && outlets_.is_checkpoint_due())
    outlets_.save({.poses = estimate});
  Progress progress = last_progress(history_);
  progress.phase = "following";
  if (outlets_.on_progress) outlets_.on_progress(progress);
  if (!outlets_.on_headway) return;
  Headway headway{history_.epochs, history_.outcome, progress.cost, hops};
  for (const Rank rank : history_.missing) headway.missing.push_back(history_.team.name(rank));
  outlets_.on_headway(headway);
}

}  // namespace covey
