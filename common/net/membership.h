#pragma once

// Who works together. The team begins in the first epoch, all members included, and while nothing
// goes wrong only contacts (members that talk to each other anyway) swap empty heartbeats.
//
// A contact that falls silent, hangs up or turns up in a new life starts a roll call. Everyone then
// floods a bulletin of whom it hears, and calls those that it has no way to. From the bulletins
// each works out who is in reach and by which route. The lowest rank in reach leads: when the
// epoch no longer fits, and the missing have been waited for, it calls a new one. So each side of
// a partition gets an epoch of its own, and the sides get one together when they meet again.
//
// Safety does not rest on agreement. An epoch's id is a digest of its number and its members'
// lives, a member enters an epoch at most once, and packets count only within their epoch.

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/net/parting.h"
#include "common/net/pulse.h"

namespace covey::net {

/// What a member brings with it from an earlier life.
struct Past {
  /// Whether it was at work. It then stays out of the first epoch.
  bool was_at_work = false;
  /// The epoch whose result it has written.
  std::optional<EpochId> finished;
};

/// One member's part in that. It does no I/O and has no clock.
class Membership {
 public:
  /// `names` is by rank, and `self` has an incarnation above 0.
  Membership(std::vector<std::string> names, Seat self, const Timing& timing, const Past& past,
             Seconds now);
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;

  Seat self() const { return {rank_, lives_[rank_]}; }
  const Roll& roll() const { return roll_; }

  /// The epoch to work in, or null between epochs and after the last.
  const Epoch* epoch() const { return is_in_epoch_ ? &epoch_ : nullptr; }
  const Epoch& last_epoch() const { return epoch_; }
  bool is_in(EpochId id) const { return is_in_epoch_ && epoch_.id == id; }

  /// This member has written the epoch's result. If others are missing, it lingers for them.
  void finish(Seconds now);
  void stop_lingering(Seconds now);

  /// Leaves the epoch, so that a new one is called.
  void abandon(Seconds now);

  /// The epoch whose result stands for good, once there is one.
  std::optional<EpochId> sealed() const { return sealed_at_ ? finished_ : std::nullopt; }

  /// Whether that is so, and no contact still needs to hear it.
  bool may_leave() const { return may_leave_; }

  /// Those that have been named as missing, and have not been found since.
  std::vector<Rank> missing() const;
  /// The latest life of each rank, or 0.
  const std::vector<Incarnation>& lives() const { return lives_; }
  bool has_met(Rank rank) const { return rank < size() && lives_[rank] != 0; }
  bool has_met_anyone() const;

  /// Sentences for the user, since the last call.
  std::vector<std::string> take_notices() { return std::exchange(notices_, {}); }

  /// From now on the peer gets heartbeats, and is missed if it sends none.
  void watch(Rank peer, Seconds now) { pulse(peer, now); }
  const std::map<Rank, Pulse>& contacts() const { return pulses_; }
  void call_the_roll(Seconds now);

  /// Whether each hears the other, as far as is known.
  bool is_linked_to(Rank peer, Seconds now) const;

  /// A packet has come from that life, directly or not. Returns false if a later one is known.
  bool recognise(Seat seat, Seconds now);
  /// The same, for one that came directly.
  bool hear(Seat sender, Seconds now);
  void read(Rank sender, const Beat& beat, Seconds now);
  void note_sent(Rank contact, Seconds now) { pulse(contact, now).note_sent(now); }
  /// The peer's end of a connection has closed.
  void note_hung_up(Rank peer, Seconds now);

  /// When the contact is due a beat, and that beat.
  Seconds beat_time(Rank contact) const;
  Beat beat_for(Rank contact, Seconds now);

  /// Call at review_time(), which any other call may bring forward.
  void review(Seconds now);
  Seconds review_time() const { return review_time_; }

 private:
  struct Absence {
    Seconds since;
    bool is_named = false;
  };

  Rank size() const { return static_cast<Rank>(names_.size()); }
  Pulse& pulse(Rank peer, Seconds now);
  Knowledge knowledge() const;
  bool is_gone(Rank rank) const;
  bool is_given_up(Rank rank, Seconds now, Seconds longer = {}) const;
  bool is_result_safe() const;

  void read(const Bulletin& bulletin, Seconds now);
  void enter(Epoch epoch, Seconds now);
  void begin_life_after(Incarnation incarnation, Seconds now);
  void seal(Seconds now);

  void miss_contacts(Seconds now);
  void post_bulletin(Seconds now);
  void note_absences(Seconds now);
  void call_the_absent(Seconds now);
  bool does_epoch_fit() const;
  void lead(Seconds now);
  Seconds linger() const;
  void part(Seconds now);

  std::vector<std::string> names_;
  Rank rank_;
  Timing timing_;
  /// The latest of each rank.
  std::vector<Incarnation> lives_;
  std::map<Rank, Pulse> pulses_;
  std::vector<bool> has_used_old_life_;
  Seconds review_time_;
  std::vector<std::string> notices_;

  /// The current or last one, and whether this member called it.
  Epoch epoch_;
  bool is_in_epoch_ = true;
  bool has_called_epoch_ = false;

  Roll roll_;
  bool is_calling_roll_ = false;
  std::optional<Seconds> missed_since_;
  std::map<Rank, Absence> absences_;
  /// When someone last came into reach or went out of it.
  Seconds reach_changed_;
  Rank last_called_;
  Seconds next_call_{0};

  Parting parting_;
  std::optional<Seconds> result_at_;
  bool lingers_ = true;
  std::optional<EpochId> finished_;
  std::optional<Seconds> sealed_at_;
  bool is_covered_ = false;
  bool may_leave_ = false;
};

}  // namespace covey::net
