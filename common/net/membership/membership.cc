#include "common/net/membership/membership.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace covey::net {
namespace {

constexpr int kReviewsPerHeartbeat = 4;
/// The search gives up its oldest unanswered contacts when it has more than this many.
constexpr std::size_t kMaxUnanswered = 16;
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
      expected_to_run_(now),
      started_(now),
      epoch_(first_epoch(size())),
      link_table_(size(), member_id_),
      reach_changed_(now),
      search_(size(), member_id_, timing_),
      barrier_(epoch_, size()),
      finished_(restored.finished) {
  incarnations_[member_id_] = self.incarnation;
  if (restored.had_estimate) abandon(now);
}

// Calls from the member.

void Membership::finish(Seconds now) {
  discount_stall(now);
  result_at_ = review_time_ = now;
}

void Membership::stop_lingering(Seconds now) {
  lingers_ = false;
  review_time_ = now;
}

void Membership::abandon(Seconds now) {
  is_in_epoch_ = false;
  start_flooding(now);
}

void Membership::announce_leaving(Seconds now) {
  if (sealed_at_) return;
  is_leaving_ = true;
  start_flooding(now);
  publish_link_state(now);
}

bool Membership::are_contacts_up_to_date(Seconds now) const {
  return std::ranges::all_of(std::views::values(trackers_), [&](const HeartbeatTracker& contact) {
    return !contact.is_heard(now) || contact.has_shown_digest(link_table_.digest());
  });
}

void Membership::start_flooding(Seconds now) {
  discount_stall(now);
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

bool Membership::hears(MemberId peer, Seconds now) const {
  const auto contact = trackers_.find(peer);
  return contact != trackers_.end() && contact->second.is_heard(now);
}

bool Membership::is_linked_to(MemberId peer, Seconds now) const {
  return hears(peer, now) && (!is_flooding_ || link_table_.says_it_hears(peer, member_id_));
}

void Membership::watch(MemberId peer, Seconds now) {
  tracker(peer, now);
  std::erase(unanswered_, peer);
}

// Events from the network.

HeartbeatTracker& Membership::tracker(MemberId peer, Seconds now) {
  discount_stall(now);
  return trackers_.try_emplace(peer, peer, timing_, now).first->second;
}

/// Postpones the timeouts by the time for which this member should have run and did not. Packets
/// may have come meanwhile, and peers that share its processor have probably stalled too.
void Membership::discount_stall(Seconds now) {
  if (now <= expected_to_run_) return;
  const Seconds stall = now - std::exchange(expected_to_run_, now);
  for (auto& [peer, contact] : trackers_) contact.note_stall(stall);
  for (auto& [member_id, absence] : absences_) absence.since += stall;
  for (auto& [peer, link] : one_way_links_) link.since += stall;
  search_.note_stall(stall);
  started_ += stall;
  reach_changed_ += stall;
  if (missed_since_) *missed_since_ += stall;
  if (result_at_) *result_at_ += stall;
  if (sealed_at_) *sealed_at_ += stall;
}

/// Brings the review forward. It takes time in proportion to the team's size, so it is not done for
/// every packet.
void Membership::review_soon(Seconds now) {
  review_time_ = std::min(review_time_, std::max(now, reviewed_ + timing_.batch_interval));
}

bool Membership::note_incarnation(Participant participant, Seconds now) {
  Incarnation& known = incarnations_[participant.member_id];
  if (participant.incarnation <= known) return participant.incarnation == known;
  if (std::exchange(known, participant.incarnation) == 0) return true;
  notices_.push_back(fmt::format("{} has restarted", names_[participant.member_id]));
  link_table_.note_restart(participant.member_id);
  if (trackers_.erase(participant.member_id) > 0) watch(participant.member_id, now);
  if (epoch_.participant(participant.member_id) != nullptr) abandon(now);
  return true;
}

bool Membership::note_direct_packet(Participant sender, Seconds now) {
  const bool is_current = note_incarnation(sender, now);
  has_used_old_incarnation_[sender.member_id] = !is_current;
  HeartbeatTracker& contact = tracker(sender.member_id, now);
  if (!is_current) return false;
  if (is_flooding_ && !contact.is_heard(now)) review_soon(now);
  if (!contact.was_ever_heard()) std::erase(unanswered_, sender.member_id);
  contact.note_heard(now);
  return true;
}

void Membership::read(MemberId sender, const Heartbeat& heartbeat, Seconds now) {
  if (heartbeat.your_incarnation > incarnations_[member_id_])
    reincarnate_after(heartbeat.your_incarnation, now);
  if (heartbeat.digest && !is_flooding_) start_flooding(now);
  for (const LinkState& link_state : heartbeat.link_states) read(sender, link_state, now);
  std::size_t level = barrier_.read(heartbeat);
  if (heartbeat.is_sealed && heartbeat.epoch == finished_) {
    seal(now);
    level = SyncState::kSealed;
  }
  tracker(sender, now).note_heartbeat(heartbeat, level);
  if (level > 0) review_soon(now);
}

void Membership::read(MemberId sender, const LinkState& link_state, Seconds now) {
  if (link_state.author.member_id == member_id_) {
    if (link_state.author.incarnation > incarnations_[member_id_])
      reincarnate_after(link_state.author.incarnation, now);
    return;
  }
  if (!note_incarnation(link_state.author, now) || !link_table_.insert(link_state, sender)) return;
  if (!is_flooding_) start_flooding(now);
  review_soon(now);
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
  HeartbeatTracker& contact = tracker(peer, now);
  if (contact.has_hung_up()) return;
  // A sealed member exits only after trying for a long time to tell its contacts. So a hang-up that
  // ends a long silence in the completion barrier is probably no death.
  const bool may_be_sealed = finished_at_ && now - *finished_at_ >= timing_.silence_timeout &&
                             contact.was_ever_heard() && epoch_.participant(peer) != nullptr &&
                             contact.silence(now) >= timing_.quiet_timeout;
  // After a long silence it may also be the network that has broken the connection.
  if (timing_.restarts && !sealed_at_ && (may_be_sealed || !contact.is_heard(now))) return;
  // A frozen peer that is killed looks the same, and is the likelier cause if others are heard.
  const auto is_quiet = [&](const HeartbeatTracker& other) {
    return !other.was_ever_heard() || other.silence(now) >= timing_.quiet_timeout;
  };
  if (may_be_sealed && std::ranges::all_of(std::views::values(trackers_), is_quiet))
    has_missed_seal_ = true;
  contact.note_hung_up();
  review_soon(now);
}

// Heartbeats.

SyncState Membership::sync_state() const {
  return {.link_table = is_flooding_ ? &link_table_ : nullptr,
          .level = sealed_at_ ? SyncState::kSealed : barrier_.level()};
}

Seconds Membership::heartbeat_gap() const {
  return std::max<Seconds>(kGapPerContact * trackers_.size(), timing_.batch_interval);
}

Seconds Membership::heartbeat_time(MemberId contact) const {
  return trackers_.at(contact).heartbeat_time(sync_state(), heartbeat_gap());
}

Heartbeat Membership::heartbeat_for(MemberId contact, Seconds now) {
  Heartbeat heartbeat{.your_incarnation =
                          has_used_old_incarnation_[contact] ? incarnations_[contact] : 0};
  if (sealed_at_) {
    heartbeat.epoch = *finished_;
    heartbeat.is_sealed = true;
  } else {
    barrier_.write(heartbeat);
  }
  tracker(contact, now).compose(heartbeat, sync_state(), heartbeat_gap(), now);
  return heartbeat;
}

// The periodic review.

void Membership::review(Seconds now) {
  discount_stall(now);
  if (!sealed_at_) flood_if_contact_missed(now);
  if (is_flooding_ && !sealed_at_) {
    publish_link_state(now);
    note_absences(now);
    note_one_way_links(now);
    contact_unreachable_members(now);
    propose_epoch_if_leader(now);
  }
  advance_barrier(now);
  reviewed_ = now;
  review_time_ = expected_to_run_ = now + timing_.heartbeat_interval / kReviewsPerHeartbeat;
  if (sealed_at_) review_time_ = std::min(review_time_, now + SealHandshake::kRepeatInterval);
}

/// Starts flooding if a contact is missed, or a new one does not answer and may need a relay. It
/// waits one response time first: the contact may have hung up because the epoch is sealed, and
/// word of that may still be on its way.
void Membership::flood_if_contact_missed(Seconds now) {
  const auto is_missed = [&](const HeartbeatTracker& contact) {
    return contact.is_missed(now) ||
           (!contact.was_ever_heard() && contact.silence(now) >= timing_.answer_timeout);
  };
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
                       .epoch_number = epoch_.number,
                       .is_leaving = is_leaving_};
  if (is_in_epoch_) link_state.epoch = epoch_.id;
  if (has_proposed_epoch_) link_state.proposal = epoch_.participants;
  for (const auto& [peer, contact] : trackers_) {
    if (contact.is_heard(now)) link_state.hears.push_back(peer);
    if (contact.has_hung_up()) link_state.gone.push_back({peer, incarnations_[peer]});
  }
  const bool is_urgent = last == nullptr || last->author != link_state.author ||
                         last->epoch != link_state.epoch || last->is_leaving != is_leaving_;
  if (is_urgent || (link_state != *last && now - published_ >= timing_.link_state_interval)) {
    ++link_state.version;
    link_table_.insert(link_state, member_id_);
    published_ = now;
  }
  link_table_.compute_routes();
}

bool Membership::has_left(MemberId member_id) const {
  const LinkState* said = link_table_.of(member_id);
  return said != nullptr && said->is_leaving;
}

bool Membership::is_gone(MemberId member_id) const {
  return has_left(member_id) ||
         link_table_.is_gone({member_id, timing_.restarts ? incarnations_[member_id] : 0});
}

/// Returns for how long an unreachable member has been so. Flooding may begin early to find a
/// relay, but only a death counts before a silence could have been noticed.
Seconds Membership::absence_length(MemberId member_id, Seconds now) const {
  const Seconds since = absences_.at(member_id).since;
  return now - (is_gone(member_id) ? since : std::max(since, started_ + timing_.silence_timeout));
}

bool Membership::is_given_up(MemberId member_id, Seconds now, Seconds longer) const {
  return (!timing_.restarts && is_gone(member_id)) ||
         absence_length(member_id, now) >= timing_.patience + longer;
}

std::string_view Membership::cause_of_absence(MemberId member_id, Seconds now) const {
  if (has_left(member_id)) return "has left";
  if (is_gone(member_id)) return "has died";
  if (hears(member_id, now)) return "does not hear the team";
  return incarnations_[member_id] == 0 ? "has not been heard from" : "has fallen silent";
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
        absence_length(member_id, now) < timing_.heartbeat_interval + 2 * timing_.settling_time())
      continue;
    // A member that is heard becomes reachable as soon as it says that it hears this one.
    const bool is_heard = hears(member_id, now);
    if (is_heard && absence_length(member_id, now) < timing_.silence_timeout) continue;
    absence.is_named = true;
    if (epoch_.participant(member_id) == nullptr) continue;
    notices_.push_back(
        fmt::format("{} {}; the team waits {:.3g} s for it, and then goes on without it",
                    names_[member_id], cause_of_absence(member_id, now), timing_.patience.count()));
  }
}

/// Reports each peer that hears this member without being heard, or the reverse, once that has
/// lasted too long to be a link state that is late.
void Membership::note_one_way_links(Seconds now) {
  for (const auto& [peer, contact] : trackers_) {
    const bool is_inbound = contact.is_heard(now);
    const bool is_known = is_inbound ? link_table_.of(peer) != nullptr : link_table_.reaches(peer);
    if (!is_known || is_inbound == link_table_.says_it_hears(peer, member_id_)) {
      one_way_links_.erase(peer);
      continue;
    }
    OneWayLink& link = one_way_links_.try_emplace(peer, OneWayLink{now, is_inbound}).first->second;
    if (link.is_inbound != is_inbound) link = {now, is_inbound};
    if (now - link.since < timing_.silence_timeout || std::exchange(link.is_named, true)) continue;
    notices_.push_back(fmt::format(
        "traffic goes one way only: packets from {0} reach {1}, but none from {1} reach {0}",
        names_[is_inbound ? peer : member_id_], names_[is_inbound ? member_id_ : peer]));
  }
}

void Membership::contact_unreachable_members(Seconds now) {
  if (absences_.empty()) return search_.reset();
  // One call from each member of a large majority is enough to find the rest.
  const bool is_one_enough = size() > kMaxUnanswered && 2 * absences_.size() < size();
  int calls = 0;
  const auto is_wanted = [&](MemberId member_id) {
    return !link_table_.reaches(member_id) && !trackers_.contains(member_id) &&
           (timing_.restarts || !is_gone(member_id)) && !(is_one_enough && calls++ > 0);
  };
  // Link states that are still arriving may bring the routes.
  if (now - reach_changed_ < timing_.link_state_interval) return;
  for (const MemberId member_id : search_.next_calls(is_wanted, now)) {
    tracker(member_id, now);
    unanswered_.push_back(member_id);
  }
  for (; unanswered_.size() > kMaxUnanswered; unanswered_.pop_front()) {
    // The link state must go on reporting a member that has hung up.
    if (!trackers_.at(unanswered_.front()).has_hung_up()) trackers_.erase(unanswered_.front());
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
/// have died. Such a participant has probably finished too. If the seal seems to have been missed,
/// so has one that has hung up.
bool Membership::is_result_safe() const {
  return std::ranges::all_of(epoch_.participants, [&](const Participant& participant) {
    return barrier_.has_finished(participant.member_id) ||
           !(link_table_.reaches(participant.member_id) ||
             (is_gone(participant.member_id) && !has_missed_seal_));
  });
}

void Membership::propose_epoch_if_leader(Seconds now) {
  if (now - reach_changed_ < timing_.settling_time()) return;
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
  finished_at_.reset();
  has_missed_seal_ = false;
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
/// restarted soon or never, so it gets less time than a silent one, or one that said that it was
/// leaving. Once any member has stopped lingering, all do.
Seconds Membership::linger() const {
  Seconds longest{0};
  for (MemberId member_id = 0; member_id < size() && lingers_ && barrier_.level() == 0;
       ++member_id) {
    if (epoch_.participant(member_id) != nullptr) continue;
    if (!is_gone(member_id) || has_left(member_id)) return timing_.linger;
    if (timing_.restarts) longest = std::min(timing_.linger, timing_.patience);
  }
  return longest;
}

void Membership::seal(Seconds now) {
  if (!sealed_at_) sealed_at_ = review_time_ = now;
  is_in_epoch_ = false;
}

void Membership::advance_barrier(Seconds now) {
  if (is_in_epoch_ && result_at_ && now - *result_at_ >= linger()) {
    barrier_.add(member_id_);
    finished_ = epoch_.id;
    if (!finished_at_) finished_at_ = now;
  }
  const auto has_finished_or_timed_out = [&](const Participant& participant) {
    return barrier_.has_finished(participant.member_id) ||
           (absences_.contains(participant.member_id) &&
            (has_missed_seal_ || is_given_up(participant.member_id, now, timing_.linger)));
  };
  if (finished_ == epoch_.id &&
      (barrier_.is_complete() ||
       (is_in_epoch_ && is_result_safe() &&
        std::ranges::all_of(epoch_.participants, has_finished_or_timed_out)))) {
    seal(now);
  }
  if (!sealed_at_) return;
  const auto needs_seal = [&](const HeartbeatTracker& contact) { return contact.needs_seal(now); };
  may_leave_ = now - *sealed_at_ >= timing_.patience ||
               std::ranges::none_of(std::views::values(trackers_), needs_seal);
}

}  // namespace covey::net
