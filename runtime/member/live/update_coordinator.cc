#include "runtime/member/live/update_coordinator.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "common/wire/message.h"
#include "covey/v1/live.pb.h"

namespace covey {
namespace {

using net::Channel;
using net::Node;
using net::Seconds;

/// How often the store is polled. The threads that add to it never touch the network.
constexpr Seconds kStorePollInterval{0.02};
/// The longest chain of messages that this protocol makes. A higher hop count is clamped.
constexpr std::uint32_t kMaxHops = 3;

}  // namespace

UpdateCoordinator::UpdateCoordinator(const Assignment& job, MeasurementStore& store,
                                     Measurements& shared, net::Host& host, net::Epoch epoch,
                                     std::uint32_t update)
    : job_(job),
      store_(store),
      shared_(shared),
      host_(host),
      epoch_(std::move(epoch)),
      update_(update),
      offers_(job.member_id, job.plan.ownership, read_options(job.plan.settings).use) {
  if (job.member_id != leader_id()) return;
  leader_.emplace(epoch_, static_cast<MemberId>(job.plan.agents.size()));
  for (const net::Participant& participant : epoch_.participants)
    send(participant.member_id, {}, 1);
}

Seconds UpdateCoordinator::now() const {
  Seconds time;
  host_.act([&](Node& /*node*/, Seconds now) { time = now; });
  return time;
}

void UpdateCoordinator::send(MemberId to, const v1::LiveMessage& live_message, std::uint32_t hops) {
  if (epoch_.participant(to) == nullptr) return;
  if (to == job_.member_id) return handle_message(to, live_message, hops - 1);
  net::Message message{hops, live_message.SerializeAsString()};
  host_.act([&](Node& node, Seconds now) {
    if (node.membership().is_in(epoch_.id)) node.send(to, Channel::kLive, std::move(message), now);
  });
}

UpdateWork UpdateCoordinator::next(const StopSource& stop) {
  const auto is_over = [&](const Node& node) {
    return !node.membership().is_in(epoch_.id) || node.withdrawal_reason();
  };
  const auto has_mail = [&](const Node& node) {
    return std::ranges::any_of(epoch_.participants, [&](const net::Participant& participant) {
      return node.has_mail(participant.member_id, Channel::kLive);
    });
  };
  while (true) {
    if (const std::optional<std::string> reason = stop.reason()) throw Stopped(*reason);
    if (host_.wait(is_over, Seconds::zero())) throw Stopped("The team changed.");
    const bool has_offers = read_mail();
    if (!update_plan_) {
      const MeasurementStore::Summary own = store_.summary(&shared_);
      report_readiness(own, has_offers, make_offers(own.dimension));
      if (leader_) send_plans_if_due(*leader_);
    }
    const auto is_ready = [&] { return update_plan_ && offers_.reach(update_plan_->offer_counts); };
    if (wire::from_peer(job_.plan.roster().name(leader_id()), is_ready)) {
      UpdateWork work = work_for(std::exchange(update_plan_, std::nullopt).value_or(UpdatePlan()));
      update_ = work.update_plan.update;
      horizons_ = work.update_plan.horizons;
      if (horizons_.contains(job_.member_id)) solved_revision_ = work.snapshot.revision;
      solved_edges_ = work.snapshot.graph.measurements.size() - work.private_edges;
      last_readiness_.reset();
      return work;
    }
    host_.wait([&](const Node& node) { return is_over(node) || has_mail(node); },
               kStorePollInterval);
  }
}

bool UpdateCoordinator::read_mail() {
  std::vector<std::pair<MemberId, net::Message>> mail;
  host_.act([&](Node& node, Seconds /*now*/) {
    for (const net::Participant& participant : epoch_.participants) {
      while (node.membership().is_in(epoch_.id) &&
             node.has_mail(participant.member_id, Channel::kLive)) {
        mail.emplace_back(participant.member_id,
                          node.mailbox()
                              .take(participant.member_id, Channel::kLive, {})
                              .value_or(net::Message()));
      }
    }
  });
  bool has_offers = false;
  for (const auto& letter : mail) {
    wire::from_peer(job_.plan.roster().name(letter.first), [&] {
      const auto live_message = wire::parse<v1::LiveMessage>(letter.second.payload);
      has_offers = has_offers || live_message.has_offer();
      handle_message(letter.first, live_message, std::min(letter.second.hops, kMaxHops));
    });
  }
  return has_offers;
}

void UpdateCoordinator::handle_message(MemberId sender, const v1::LiveMessage& live_message,
                                       std::uint32_t hops) {
  if (live_message.has_offer()) {
    offers_.take(sender, live_message.offer());
  } else if (live_message.has_readiness()) {
    if (!leader_) throw ProtocolError("it takes the wrong member for the leader");
    Readiness readiness = read(live_message.readiness(), job_.plan.members());
    readiness.hops = hops;
    leader_->note_readiness(sender, std::move(readiness), now());
  } else if (live_message.has_update_plan()) {
    wire::require(sender == leader_id() && !update_plan_, "it sends an update plan out of turn");
    UpdatePlan update_plan = read(live_message.update_plan(), job_.plan.members());
    update_plan.hops = hops;
    for (const auto& [member_id, horizon] : update_plan.horizons)
      wire::require(epoch_.participant(member_id) != nullptr,
                    "its update plan names a member that is not there");
    wire::require(!update_plan.horizons.contains(job_.member_id) || !job_.is_agent() ||
                      store_.summary().horizon,
                  "its update plan names a robot that has no poses");
    update_plan_ = std::move(update_plan);
  }
}

bool UpdateCoordinator::make_offers(int dimension) {
  const std::span fresh = std::span(shared_).subspan(std::exchange(offered_, shared_.size()));
  for (auto& [partner, offer] : offers_.make(fresh, dimension)) {
    v1::LiveMessage live_message;
    *live_message.mutable_offer() = std::move(offer);
    send(partner, live_message, 1);
  }
  return !fresh.empty();
}

Measurements UpdateCoordinator::usable_now(std::optional<Key> horizon) const {
  if (!horizon) return {};
  Horizons horizons = horizons_;
  horizons[job_.member_id] = *horizon;
  // A partner that had no part in the last update asks for the next one itself.
  return offers_.usable(offers_.offer_counts(), horizons);
}

void UpdateCoordinator::report_readiness(const MeasurementStore::Summary& own, bool has_mail,
                                         bool has_offered) {
  if (job_.is_agent() && own.is_closed && !own.horizon)
    throw InputError(fmt::format("the input of {} has ended with none of its poses", job_.name()));
  Readiness readiness{update_, own.horizon, own.is_closed,
                      last_readiness_ && last_readiness_->has_changes};
  const bool is_new = !last_readiness_ || last_readiness_->is_closed != own.is_closed;
  const bool has_moved = std::exchange(checked_horizon_, own.horizon) != own.horizon;
  if (own.horizon && !readiness.has_changes) {
    const Key reach = own.is_closed ? std::numeric_limits<Key>::max() : *own.horizon;
    readiness.has_changes =
        solved_revision_ != own.revision || ((is_new || has_mail || has_offered || has_moved) &&
                                             usable_now(reach).size() > solved_edges_);
  }
  if (last_readiness_ && !is_new && last_readiness_->has_changes == readiness.has_changes) return;
  readiness.offer_counts = offers_.offer_counts();
  v1::LiveMessage live_message;
  write(readiness, *live_message.mutable_readiness());
  send(leader_id(), live_message, has_mail ? 2 : 1);
  last_readiness_ = std::move(readiness);
}

void UpdateCoordinator::send_plans_if_due(UpdateLeader& leader) {
  for (const auto& [member, update_plan] : leader.plan_update(now())) {
    v1::LiveMessage live_message;
    write(update_plan, *live_message.mutable_update_plan());
    send(member, live_message, update_plan.hops + 1);
  }
}

UpdateWork UpdateCoordinator::work_for(UpdatePlan update_plan) {
  const Measurements shared = offers_.usable(update_plan.offer_counts, update_plan.horizons);
  UpdateWork work{std::move(update_plan), store_.snapshot(shared)};
  Measurements& all = work.snapshot.graph.measurements;
  work.private_edges = all.size();
  all.insert(all.end(), shared.begin(), shared.end());
  return work;
}

UpdateWork UpdateCoordinator::present() {
  const MeasurementStore::Summary own = store_.summary(&shared_);
  make_offers(own.dimension);
  UpdatePlan all{.update = update_, .offer_counts = offers_.offer_counts()};
  for (const auto& [partner, counts] : all.offer_counts)
    all.horizons[partner] = std::numeric_limits<Key>::max();
  if (own.horizon) all.horizons[job_.member_id] = *own.horizon;
  return work_for(std::move(all));
}

}  // namespace covey
