#include "common/net/membership/membership.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace covey::net {
namespace {

constexpr int kReviewsPerHeartbeat = 4;
/// A few new contacts each are enough to connect a team; flooding does the rest.
constexpr int kNewContactsPerHeartbeat = 4;
/// A member with many contacts sees many changes, so it batches them for this long per contact.
constexpr Seconds kGapPerContact{0.001};

Epoch first_epoch(MemberId members) {
  Epoch epoch;
  for (MemberId member_id = 0; member_id < members; ++member_id)
    epoch.participants.push_back({member_id});
  return epoch;
}

}  // namespace

Membership::Membership(std::vector<std::string> names, Participant self, const Timing& timing,
                       const RestoredState& restored, Seconds now)
    : names_(std::move(names)),
      member_id_(self.member_id),
      timing_(timing),
      incarnations_(size()),
      has_used_old_incarnation_(size()),
      review_time_(now),
      epoch_(first_epoch(size())),
      link_table_(size(), member_id_),
      reach_changed_(now),
      last_contacted_(member_id_),
      barrier_(epoch_, size()),
      finished_(restored.finished) {
  incarnations_[member_id_] = self.incarnation;
  if (restored.had_estimate) abandon(now);
}

// Calls from the member.

void Membership::finish(Seconds now) { result_at_ = review_time_ = now; }

void Membership::stop_lingering(Seconds now) {
  lingers_ = false;
  review_time_ = now;
}

void Membership::abandon(Seconds now) {
  is_in_epoch_ = false;
  start_flooding(now);
}

void Membership::start_flooding(Seconds now) {
  if (!std::exchange(is_flooding_, true)) reach_changed_ = now;
  review_time_ = now;
}

std::vector<MemberId> Membership::missing() const {
  std::vector<MemberId> member_ids;
  for (const auto& [member_id, absence] : absences_) {
    if (absence.is_named) member_ids.push_back(member_id);
  }
  return member_ids;
}

bool Membership::has_heard_from_anyone() const {
  return std::ranges::count(incarnations_, 0U) + 1 < std::ssize(incarnations_);
}

bool Membership::is_linked_to(MemberId peer, Seconds now) const {
  const auto contact = trackers_.find(peer);
  return contact != trackers_.end() && contact->second.is_heard(now) &&
         (!is_flooding_ || link_table_.says_it_hears(peer, member_id_));
}

// Events from the network.

HeartbeatTracker& Membership::tracker(MemberId peer, Seconds now) {
  return trackers_.try_emplace(peer, timing_, now).first->second;
}

bool Membership::note_incarnation(Participant participant, Seconds now) {
  Incarnation& known = incarnations_[participant.member_id];
  if (participant.incarnation <= known) return participant.incarnation == known;
  if (std::exchange(known, participant.incarnation) == 0) return true;
  notices_.push_back(fmt::format("{} has restarted", names_[participant.member_id]));
  link_table_.discard(participant.member_id);
  if (trackers_.erase(participant.member_id) > 0) watch(participant.member_id, now);
  if (epoch_.participant(participant.member_id) != nullptr) abandon(now);
  return true;
}

bool Membership::note_direct_packet(Participant sender, Seconds now) {
  const bool is_current = note_incarnation(sender, now);
  has_used_old_incarnation_[sender.member_id] = !is_current;
  HeartbeatTracker& contact = tracker(sender.member_id, now);
  if (!is_current) return false;
  if (is_flooding_ && !contact.is_heard(now)) review_time_ = now;
  contact.note_heard(now);
  return true;
}

void Membership::read(MemberId sender, const Heartbeat& heartbeat, Seconds now) {
  if (heartbeat.your_incarnation > incarnations_[member_id_])
    reincarnate_after(heartbeat.your_incarnation, now);
  if (heartbeat.digest && !is_flooding_) start_flooding(now);
  for (const LinkState& link_state : heartbeat.link_states) read(link_state, now);
  std::size_t level = barrier_.read(heartbeat);
  if (heartbeat.is_sealed && heartbeat.epoch == finished_) {
    seal(now);
    level = SyncState::kSealed;
    is_seal_spread_by_peer_ = is_seal_spread_by_peer_ || heartbeat.tells_all;
  }
  tracker(sender, now).note_heartbeat(heartbeat, level);
  if (level > 0) review_time_ = now;
}

void Membership::read(const LinkState& link_state, Seconds now) {
  if (link_state.author.member_id == member_id_) {
    if (link_state.author.incarnation > incarnations_[member_id_])
      reincarnate_after(link_state.author.incarnation, now);
    return;
  }
  if (!note_incarnation(link_state.author, now) || !link_table_.insert(link_state)) return;
  start_flooding(now);
  if (sealed_at_ || link_state.epoch_number <= epoch_.number ||
      std::ranges::count(link_state.proposal, self()) == 0) {
    return;
  }
  bool is_current = true;
  for (const Participant& participant : link_state.proposal)
    is_current = note_incarnation(participant, now) && is_current;
  enter(make_epoch(link_state.epoch_number, link_state.proposal), now);
  if (!is_current) abandon(now);
}

/// The team knows a higher incarnation of this member: its clock has been set back.
void Membership::reincarnate_after(Incarnation incarnation, Seconds now) {
  incarnations_[member_id_] = incarnation + 1;
  abandon(now);
}

void Membership::note_hung_up(MemberId peer, Seconds now) {
  // After a long silence it is more likely the network that has broken the connection.
  HeartbeatTracker& contact = tracker(peer, now);
  if (contact.has_hung_up() || (timing_.restarts && !contact.is_heard(now))) return;
  contact.note_hung_up();
  review_time_ = now;
}

// Heartbeats.

SyncState Membership::sync_state() const {
  return {.stamp = link_table_.stamp(),
          .digest = is_flooding_ ? std::optional(link_table_.digest()) : std::nullopt,
          .level = sealed_at_ ? SyncState::kSealed : barrier_.level()};
}

Seconds Membership::heartbeat_time(MemberId contact) const {
  return trackers_.at(contact).heartbeat_time(sync_state(), kGapPerContact * trackers_.size());
}

Heartbeat Membership::heartbeat_for(MemberId contact, Seconds now) {
  Heartbeat heartbeat{
      .digest = sync_state().digest,
      .your_incarnation = has_used_old_incarnation_[contact] ? incarnations_[contact] : 0};
  if (sealed_at_) {
    heartbeat.epoch = *finished_;
    heartbeat.is_sealed = true;
    // A member that relies on a peer to spread the seal may exit at any moment.
    heartbeat.tells_all =
        !is_seal_spread_by_peer_ && !is_flooding_ && trackers_.size() + 1 == size();
  } else {
    barrier_.write(heartbeat);
  }
  tracker(contact, now).compose(heartbeat, sync_state(), link_table_, now);
  return heartbeat;
}

// The periodic review.

void Membership::review(Seconds now) {
  if (!sealed_at_) flood_if_contact_missed(now);
  if (is_flooding_ && !sealed_at_) {
    publish_link_state(now);
    note_absences(now);
    contact_unreachable_members(now);
    propose_epoch_if_leader(now);
  }
  advance_barrier(now);
  review_time_ = now + timing_.heartbeat_interval / kReviewsPerHeartbeat;
}

/// Starts flooding if a contact is missed. It waits one response time first: the contact may have
/// hung up because the epoch is sealed, and word of that may still be on its way.
void Membership::flood_if_contact_missed(Seconds now) {
  const auto is_missed = [&](const HeartbeatTracker& contact) { return contact.is_missed(now); };
  if (std::ranges::none_of(std::views::values(trackers_), is_missed)) {
    missed_since_.reset();
  } else if (!missed_since_) {
    missed_since_ = now;
  } else if (now - *missed_since_ >= timing_.response_time()) {
    start_flooding(now);
  }
}

void Membership::publish_link_state(Seconds now) {
  const LinkState* last = link_table_.of(member_id_);
  LinkState link_state{.author = self(),
                       .version = last != nullptr ? last->version : 0,
                       .epoch_number = epoch_.number};
  if (is_in_epoch_) link_state.epoch = epoch_.id;
  if (has_proposed_epoch_) link_state.proposal = epoch_.participants;
  for (const auto& [peer, contact] : trackers_) {
    if (contact.is_heard(now)) link_state.hears.push_back(peer);
    if (contact.has_hung_up()) link_state.gone.push_back({peer, incarnations_[peer]});
  }
  if (last == nullptr || link_state != *last) {
    ++link_state.version;
    link_table_.insert(link_state);
  }
  link_table_.compute_routes();
}

bool Membership::is_gone(MemberId member_id) const {
  return link_table_.is_gone({member_id, timing_.restarts ? incarnations_[member_id] : 0});
}

bool Membership::is_given_up(MemberId member_id, Seconds now, Seconds longer) const {
  return (!timing_.restarts && is_gone(member_id)) ||
         now - absences_.at(member_id).since >= timing_.patience + longer;
}

void Membership::note_absences(Seconds now) {
  for (MemberId member_id = 0; member_id < size(); ++member_id) {
    if (link_table_.reaches(member_id) == absences_.contains(member_id)) reach_changed_ = now;
    if (link_table_.reaches(member_id)) {
      const auto absence = absences_.extract(member_id);
      if (!absence || !absence.mapped().is_named) continue;
      const MemberId step = link_table_.first_step(member_id);
      notices_.push_back(fmt::format("{} is in reach{}", names_[member_id],
                                     step == member_id ? "" : ", by way of " + names_[step]));
      continue;
    }
    Absence& absence = absences_.try_emplace(member_id, now).first->second;
    // At first everyone is unreachable, because no link states have arrived.
    if (absence.is_named ||
        now - absence.since < timing_.heartbeat_interval + 2 * timing_.response_time())
      continue;
    absence.is_named = true;
    if (epoch_.participant(member_id) == nullptr) continue;
    notices_.push_back(fmt::format(
        "{} {}; the team waits {:.3g} s for it, and then goes on without it", names_[member_id],
        is_gone(member_id)              ? "has died"
        : incarnations_[member_id] == 0 ? "has not been heard from"
                                        : "has fallen silent",
        timing_.patience.count()));
  }
}

void Membership::contact_unreachable_members(Seconds now) {
  if (now < next_contact_time_) return;
  next_contact_time_ = now + timing_.heartbeat_interval;
  int calls = 0;
  for (MemberId tried = 0; tried < size() && calls < kNewContactsPerHeartbeat; ++tried) {
    last_contacted_ = (last_contacted_ + 1) % size();
    if (link_table_.reaches(last_contacted_) || trackers_.contains(last_contacted_)) continue;
    watch(last_contacted_, now);
    ++calls;
  }
}

/// Returns whether all reachable members are in this member's epoch, or may yet enter it.
bool Membership::does_epoch_fit() const {
  for (MemberId member_id = 0; member_id < size(); ++member_id) {
    if (!link_table_.reaches(member_id)) continue;
    const LinkState& said = *link_table_.of(member_id);
    const Participant* participant = epoch_.participant(member_id);
    if (participant == nullptr || (said.epoch != epoch_.id && said.epoch_number >= epoch_.number))
      return false;
    if (participant->incarnation != 0 && *participant != said.author) return false;
  }
  return true;
}

/// Returns whether all participants have finished, except any that are unreachable but not known to
/// have died. Such a participant has probably finished too.
bool Membership::is_result_safe() const {
  return std::ranges::all_of(epoch_.participants, [&](const Participant& participant) {
    return barrier_.has_finished(participant.member_id) ||
           !(link_table_.reaches(participant.member_id) || is_gone(participant.member_id));
  });
}

void Membership::propose_epoch_if_leader(Seconds now) {
  if (now - reach_changed_ < timing_.response_time()) return;
  std::vector<Participant> present;
  std::uint32_t number = 0;
  bool is_anyone_lost = false;
  for (MemberId member_id = 0; member_id < size(); ++member_id) {
    if (link_table_.reaches(member_id)) {
      if (member_id < member_id_) return;
      present.push_back(link_table_.of(member_id)->author);
      number = std::max(number, link_table_.of(member_id)->epoch_number);
    } else if (epoch_.participant(member_id) != nullptr) {
      if (!is_given_up(member_id, now)) return;
      is_anyone_lost = true;
    }
  }
  if (does_epoch_fit() && (!is_anyone_lost || is_result_safe())) return;
  enter(make_epoch(number + 1, std::move(present)), now);
  has_proposed_epoch_ = true;
  publish_link_state(now);
}

void Membership::enter(Epoch epoch, Seconds now) {
  epoch_ = std::move(epoch);
  is_in_epoch_ = true;
  has_proposed_epoch_ = false;
  barrier_ = CompletionBarrier(epoch_, size());
  result_at_.reset();
  for (auto& [peer, contact] : trackers_) contact.reset_barrier();
  review_time_ = now;

  std::vector<std::string_view> left_out;
  for (MemberId member_id = 0; member_id < size(); ++member_id) {
    if (epoch_.participant(member_id) == nullptr) left_out.emplace_back(names_[member_id]);
  }
  notices_.push_back(fmt::format("epoch {} begins {}{}", epoch_.number,
                                 left_out.empty() ? "with the whole team" : "without ",
                                 fmt::join(left_out, ", ")));
}

// The end of a run.

/// Returns how long to wait, with a result, for members that the epoch lacks. A dead process is
/// restarted soon or never, so it gets less time than a silent one. Once any member has stopped
/// lingering, all do.
Seconds Membership::linger() const {
  Seconds longest{0};
  for (MemberId member_id = 0; member_id < size() && lingers_ && barrier_.level() == 0;
       ++member_id) {
    if (epoch_.participant(member_id) != nullptr) continue;
    if (!is_gone(member_id)) return timing_.linger;
    if (timing_.restarts) longest = std::min(timing_.linger, timing_.patience);
  }
  return longest;
}

void Membership::seal(Seconds now) {
  if (!sealed_at_) sealed_at_ = now;
  is_in_epoch_ = false;
}

void Membership::advance_barrier(Seconds now) {
  if (is_in_epoch_ && result_at_ && now - *result_at_ >= linger()) {
    barrier_.add(member_id_);
    finished_ = epoch_.id;
  }
  const auto has_finished_or_timed_out = [&](const Participant& participant) {
    return barrier_.has_finished(participant.member_id) ||
           (absences_.contains(participant.member_id) &&
            is_given_up(participant.member_id, now, timing_.linger));
  };
  if (finished_ == epoch_.id &&
      (barrier_.is_complete() ||
       (is_in_epoch_ && is_result_safe() &&
        std::ranges::all_of(epoch_.participants, has_finished_or_timed_out)))) {
    seal(now);
  }
  if (!sealed_at_) return;
  const auto needs_telling = [&](const HeartbeatTracker& contact) {
    return !contact.has_shown_seal() && contact.is_heard(now);
  };
  may_leave_ = is_seal_spread_by_peer_ || now - *sealed_at_ >= timing_.patience ||
               std::ranges::none_of(std::views::values(trackers_), needs_telling);
}

}  // namespace covey::net
