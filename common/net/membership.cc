#include "common/net/membership.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace covey::net {
namespace {

constexpr int kReviewsPerHeartbeat = 4;
/// A few new contacts each are enough to join a team up; the bulletins do the rest.
constexpr int kCallsPerHeartbeat = 4;
/// A member with many contacts has much news, and saves it up.
constexpr Seconds kGapPerContact{0.001};

Epoch first_epoch(Rank members) {
  Epoch epoch;
  for (Rank rank = 0; rank < members; ++rank) epoch.seats.push_back({rank});
  return epoch;
}

}  // namespace

Membership::Membership(std::vector<std::string> names, Seat self, const Timing& timing,
                       const Past& past, Seconds now)
    : names_(std::move(names)),
      rank_(self.rank),
      timing_(timing),
      lives_(size()),
      has_used_old_life_(size()),
      review_time_(now),
      epoch_(first_epoch(size())),
      roll_(size(), rank_),
      reach_changed_(now),
      last_called_(rank_),
      parting_(epoch_, size()),
      finished_(past.finished) {
  lives_[rank_] = self.incarnation;
  if (past.was_at_work) abandon(now);
}

// What the member does and asks.

void Membership::finish(Seconds now) { result_at_ = review_time_ = now; }

void Membership::stop_lingering(Seconds now) {
  lingers_ = false;
  review_time_ = now;
}

void Membership::abandon(Seconds now) {
  is_in_epoch_ = false;
  call_the_roll(now);
}

void Membership::call_the_roll(Seconds now) {
  if (!std::exchange(is_calling_roll_, true)) reach_changed_ = now;
  review_time_ = now;
}

std::vector<Rank> Membership::missing() const {
  std::vector<Rank> ranks;
  for (const auto& [rank, absence] : absences_) {
    if (absence.is_named) ranks.push_back(rank);
  }
  return ranks;
}

bool Membership::has_met_anyone() const {
  return std::ranges::count(lives_, 0U) + 1 < std::ssize(lives_);
}

bool Membership::is_linked_to(Rank peer, Seconds now) const {
  const auto contact = pulses_.find(peer);
  return contact != pulses_.end() && contact->second.is_heard(now) &&
         (!is_calling_roll_ || roll_.says_it_hears(peer, rank_));
}

// What the network brings.

Pulse& Membership::pulse(Rank peer, Seconds now) {
  return pulses_.try_emplace(peer, timing_, now).first->second;
}

bool Membership::recognise(Seat seat, Seconds now) {
  Incarnation& known = lives_[seat.rank];
  if (seat.incarnation <= known) return seat.incarnation == known;
  if (std::exchange(known, seat.incarnation) == 0) return true;
  notices_.push_back(fmt::format("{} has restarted", names_[seat.rank]));
  roll_.discard(seat.rank);
  if (pulses_.erase(seat.rank) > 0) watch(seat.rank, now);
  if (epoch_.seat(seat.rank) != nullptr) abandon(now);
  return true;
}

bool Membership::hear(Seat sender, Seconds now) {
  const bool is_current = recognise(sender, now);
  has_used_old_life_[sender.rank] = !is_current;
  Pulse& contact = pulse(sender.rank, now);
  if (!is_current) return false;
  if (is_calling_roll_ && !contact.is_heard(now)) review_time_ = now;
  contact.note_heard(now);
  return true;
}

void Membership::read(Rank sender, const Beat& beat, Seconds now) {
  if (beat.your_incarnation > lives_[rank_]) begin_life_after(beat.your_incarnation, now);
  if (beat.digest && !is_calling_roll_) call_the_roll(now);
  for (const Bulletin& bulletin : beat.bulletins) read(bulletin, now);
  std::size_t level = parting_.read(beat);
  if (beat.is_sealed && beat.epoch == finished_) {
    seal(now);
    level = Knowledge::kSealed;
    is_covered_ = is_covered_ || beat.tells_all;
  }
  pulse(sender, now).note_beat(beat, level);
  if (level > 0) review_time_ = now;
}

void Membership::read(const Bulletin& bulletin, Seconds now) {
  if (bulletin.author.rank == rank_) {
    if (bulletin.author.incarnation > lives_[rank_])
      begin_life_after(bulletin.author.incarnation, now);
    return;
  }
  if (!recognise(bulletin.author, now) || !roll_.file(bulletin)) return;
  call_the_roll(now);
  if (sealed_at_ || bulletin.epoch_number <= epoch_.number ||
      std::ranges::count(bulletin.proposal, self()) == 0) {
    return;
  }
  bool is_current = true;
  for (const Seat& seat : bulletin.proposal) is_current = recognise(seat, now) && is_current;
  enter(make_epoch(bulletin.epoch_number, bulletin.proposal), now);
  if (!is_current) abandon(now);
}

/// The team knows a higher incarnation of this member: its clock has been set back.
void Membership::begin_life_after(Incarnation incarnation, Seconds now) {
  lives_[rank_] = incarnation + 1;
  abandon(now);
}

void Membership::note_hung_up(Rank peer, Seconds now) {
  // After a long silence it is more likely the network that has broken the connection.
  Pulse& contact = pulse(peer, now);
  if (contact.has_hung_up() || (timing_.restarts && !contact.is_heard(now))) return;
  contact.note_hung_up();
  review_time_ = now;
}

// Heartbeats.

Knowledge Membership::knowledge() const {
  return {.stamp = roll_.stamp(),
          .digest = is_calling_roll_ ? std::optional(roll_.digest()) : std::nullopt,
          .level = sealed_at_ ? Knowledge::kSealed : parting_.level()};
}

Seconds Membership::beat_time(Rank contact) const {
  return pulses_.at(contact).beat_time(knowledge(), kGapPerContact * pulses_.size());
}

Beat Membership::beat_for(Rank contact, Seconds now) {
  Beat beat{.digest = knowledge().digest,
            .your_incarnation = has_used_old_life_[contact] ? lives_[contact] : 0};
  if (sealed_at_) {
    beat.epoch = *finished_;
    beat.is_sealed = true;
    // One that has been told so itself may leave at any moment.
    beat.tells_all = !is_covered_ && !is_calling_roll_ && pulses_.size() + 1 == size();
  } else {
    parting_.write(beat);
  }
  pulse(contact, now).compose(beat, knowledge(), roll_, now);
  return beat;
}

// The review.

void Membership::review(Seconds now) {
  if (!sealed_at_) miss_contacts(now);
  if (is_calling_roll_ && !sealed_at_) {
    post_bulletin(now);
    note_absences(now);
    call_the_absent(now);
    lead(now);
  }
  part(now);
  review_time_ = now + timing_.heartbeat / kReviewsPerHeartbeat;
}

/// Waits a moment first: a contact that has hung up may know of a seal that is still on its way.
void Membership::miss_contacts(Seconds now) {
  const auto is_missed = [&](const Pulse& contact) { return contact.is_missed(now); };
  if (std::ranges::none_of(std::views::values(pulses_), is_missed)) {
    missed_since_.reset();
  } else if (!missed_since_) {
    missed_since_ = now;
  } else if (now - *missed_since_ >= timing_.moment()) {
    call_the_roll(now);
  }
}

void Membership::post_bulletin(Seconds now) {
  const Bulletin* last = roll_.of(rank_);
  Bulletin bulletin{.author = self(),
                    .version = last != nullptr ? last->version : 0,
                    .epoch_number = epoch_.number};
  if (is_in_epoch_) bulletin.epoch = epoch_.id;
  if (has_called_epoch_) bulletin.proposal = epoch_.seats;
  for (const auto& [peer, contact] : pulses_) {
    if (contact.is_heard(now)) bulletin.hears.push_back(peer);
    if (contact.has_hung_up()) bulletin.gone.push_back({peer, lives_[peer]});
  }
  if (last == nullptr || bulletin != *last) {
    ++bulletin.version;
    roll_.file(bulletin);
  }
  roll_.survey();
}

bool Membership::is_gone(Rank rank) const {
  return roll_.is_gone({rank, timing_.restarts ? lives_[rank] : 0});
}

bool Membership::is_given_up(Rank rank, Seconds now, Seconds longer) const {
  return (!timing_.restarts && is_gone(rank)) ||
         now - absences_.at(rank).since >= timing_.patience + longer;
}

void Membership::note_absences(Seconds now) {
  for (Rank rank = 0; rank < size(); ++rank) {
    if (roll_.reaches(rank) == absences_.contains(rank)) reach_changed_ = now;
    if (roll_.reaches(rank)) {
      const auto absence = absences_.extract(rank);
      if (!absence || !absence.mapped().is_named) continue;
      const Rank step = roll_.first_step(rank);
      notices_.push_back(fmt::format("{} is in reach{}", names_[rank],
                                     step == rank ? "" : ", by way of " + names_[step]));
      continue;
    }
    Absence& absence = absences_.try_emplace(rank, now).first->second;
    // At first everyone is out of reach, for want of bulletins.
    if (absence.is_named || now - absence.since < timing_.heartbeat + 2 * timing_.moment())
      continue;
    absence.is_named = true;
    if (epoch_.seat(rank) == nullptr) continue;
    notices_.push_back(fmt::format(
        "{} {}; the team waits {:.3g} s for it, and then goes on without it", names_[rank],
        is_gone(rank)       ? "has died"
        : lives_[rank] == 0 ? "has not been heard from"
                            : "has fallen silent",
        timing_.patience.count()));
  }
}

void Membership::call_the_absent(Seconds now) {
  if (now < next_call_) return;
  next_call_ = now + timing_.heartbeat;
  int calls = 0;
  for (Rank tried = 0; tried < size() && calls < kCallsPerHeartbeat; ++tried) {
    last_called_ = (last_called_ + 1) % size();
    if (roll_.reaches(last_called_) || pulses_.contains(last_called_)) continue;
    watch(last_called_, now);
    ++calls;
  }
}

/// Whether all who are in reach are in this member's epoch, or may yet enter it.
bool Membership::does_epoch_fit() const {
  for (Rank rank = 0; rank < size(); ++rank) {
    if (!roll_.reaches(rank)) continue;
    const Bulletin& said = *roll_.of(rank);
    const Seat* seat = epoch_.seat(rank);
    if (seat == nullptr || (said.epoch != epoch_.id && said.epoch_number >= epoch_.number))
      return false;
    if (seat->incarnation != 0 && *seat != said.author) return false;
  }
  return true;
}

/// Whether all have finished but for some who are merely silent, and so probably have too.
bool Membership::is_result_safe() const {
  return std::ranges::all_of(epoch_.seats, [&](const Seat& seat) {
    return parting_.has_finished(seat.rank) || !(roll_.reaches(seat.rank) || is_gone(seat.rank));
  });
}

void Membership::lead(Seconds now) {
  if (now - reach_changed_ < timing_.moment()) return;
  std::vector<Seat> present;
  std::uint32_t number = 0;
  bool is_anyone_lost = false;
  for (Rank rank = 0; rank < size(); ++rank) {
    if (roll_.reaches(rank)) {
      if (rank < rank_) return;
      present.push_back(roll_.of(rank)->author);
      number = std::max(number, roll_.of(rank)->epoch_number);
    } else if (epoch_.seat(rank) != nullptr) {
      if (!is_given_up(rank, now)) return;
      is_anyone_lost = true;
    }
  }
  if (does_epoch_fit() && (!is_anyone_lost || is_result_safe())) return;
  enter(make_epoch(number + 1, std::move(present)), now);
  has_called_epoch_ = true;
  post_bulletin(now);
}

void Membership::enter(Epoch epoch, Seconds now) {
  epoch_ = std::move(epoch);
  is_in_epoch_ = true;
  has_called_epoch_ = false;
  parting_ = Parting(epoch_, size());
  result_at_.reset();
  for (auto& [peer, contact] : pulses_) contact.forget_parting();
  review_time_ = now;

  std::vector<std::string_view> left_out;
  for (Rank rank = 0; rank < size(); ++rank) {
    if (epoch_.seat(rank) == nullptr) left_out.emplace_back(names_[rank]);
  }
  notices_.push_back(fmt::format("epoch {} begins {}{}", epoch_.number,
                                 left_out.empty() ? "with the whole team" : "without ",
                                 fmt::join(left_out, ", ")));
}

// The end.

/// One whose process has ended is restarted soon or never. A silence may outlast that. Once any
/// member has given up hope, all do.
Seconds Membership::linger() const {
  Seconds longest{0};
  for (Rank rank = 0; rank < size() && lingers_ && parting_.level() == 0; ++rank) {
    if (epoch_.seat(rank) != nullptr) continue;
    if (!is_gone(rank)) return timing_.linger;
    if (timing_.restarts) longest = std::min(timing_.linger, timing_.patience);
  }
  return longest;
}

void Membership::seal(Seconds now) {
  if (!sealed_at_) sealed_at_ = now;
  is_in_epoch_ = false;
}

void Membership::part(Seconds now) {
  if (is_in_epoch_ && result_at_ && now - *result_at_ >= linger()) {
    parting_.add(rank_);
    finished_ = epoch_.id;
  }
  const auto is_heard_or_hopeless = [&](const Seat& seat) {
    return parting_.has_finished(seat.rank) ||
           (absences_.contains(seat.rank) && is_given_up(seat.rank, now, timing_.linger));
  };
  if (finished_ == epoch_.id &&
      (parting_.is_complete() || (is_in_epoch_ && is_result_safe() &&
                                  std::ranges::all_of(epoch_.seats, is_heard_or_hopeless)))) {
    seal(now);
  }
  if (!sealed_at_) return;
  const auto needs_telling = [&](const Pulse& contact) {
    return !contact.has_shown_seal() && contact.is_heard(now);
  };
  may_leave_ = is_covered_ || now - *sealed_at_ >= timing_.patience ||
               std::ranges::none_of(std::views::values(pulses_), needs_telling);
}

}  // namespace covey::net
