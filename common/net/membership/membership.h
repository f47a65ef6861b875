#pragma once

// The membership protocol decides who works together. The team begins in the first epoch, all
// members included, and while nothing goes wrong only contacts (members that talk to each other
// anyway) exchange empty heartbeats.
//
// A contact that falls silent, hangs up or turns up in a new incarnation starts flooding. Everyone
// then floods a link state that lists whom it hears, and contacts a few that it has no route to.
// From the link states each works out who is reachable and by which route. The lowest reachable
// member id leads: when the epoch no longer matches who is reachable, and the missing have been
// waited for, it proposes a new one. So each side of a partition gets an epoch of its own, and the
// sides get one together when the partition heals.
//
// A team that is short of processor time must not make more work for itself. So time in which a
// member did not run counts towards no timeout, and link states and new contacts are rationed.
//
// Safety does not rest on agreement. An epoch's id is a digest of its number and its members'
// incarnations, a member enters an epoch at most once, and packets count only within their epoch.

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/net/membership/completion_barrier.h"
#include "common/net/membership/contact_search.h"
#include "common/net/membership/heartbeat_tracker.h"

namespace covey::net {

/// What a restarted member knows from its checkpoint about its earlier incarnation.
struct RestoredState {
  /// Whether the member had saved an estimate. If so, it stays out of the first epoch.
  bool had_estimate = false;
  /// The epoch whose result the member has written, if any.
  std::optional<EpochId> finished;
};

/// One member's side of the membership protocol: it detects missing members, finds routes, chooses
/// the epoch to work in, and decides when the member may exit. It does no I/O and has no clock.
class Membership {
 public:
  /// `names` is indexed by member id, and `self` must have an incarnation above 0.
  Membership(std::vector<std::string> names, Participant self, const Timing& timing,
             const RestoredState& restored, Seconds now);
  Membership(const Membership&) = delete;
  Membership& operator=(const Membership&) = delete;

  Participant self() const { return {member_id_, incarnations_[member_id_]}; }
  const LinkStateTable& link_table() const { return link_table_; }

  /// Returns the epoch to work in, or null between epochs and after the last.
  const Epoch* epoch() const { return is_in_epoch_ ? &epoch_ : nullptr; }
  /// Returns the current epoch, or else the one that this member left most recently.
  const Epoch& last_epoch() const { return epoch_; }
  bool is_in(EpochId id) const { return is_in_epoch_ && epoch_.id == id; }

  /// Records that this member has written the epoch's result. If the epoch lacks some members, it
  /// lingers for their return before it enters the completion barrier.
  void finish(Seconds now);
  void stop_lingering(Seconds now);

  /// Leaves the current epoch, which makes the leader propose a new one.
  void abandon(Seconds now);

  /// Tells the team that this member is about to exit on purpose, and expects to be started again.
  /// The team then lingers for it as long as for a silent member.
  void announce_leaving(Seconds now);
  /// Returns whether every contact that is heard has confirmed that it has this member's link
  /// states, and so any announcement.
  bool are_contacts_up_to_date(Seconds now) const;

  /// Returns the id of the sealed epoch, whose result is final, or nullopt if there is none yet.
  std::optional<EpochId> sealed() const { return sealed_at_ ? finished_ : std::nullopt; }

  /// Returns whether this member may exit: an epoch is sealed, and no contact has yet to hear it.
  bool may_leave() const { return may_leave_; }

  /// Returns the members that have been reported missing, and are still unreachable.
  std::vector<MemberId> missing() const;
  /// Returns the latest known incarnation of each member, by member id; 0 if it is unknown.
  const std::vector<Incarnation>& incarnations() const { return incarnations_; }
  bool has_heard_from(MemberId member_id) const {
    return member_id < size() && incarnations_[member_id] != 0;
  }
  bool has_heard_from_anyone() const;
  /// Returns whether that member has announced that it is leaving.
  bool has_left(MemberId member_id) const;

  /// Returns the messages for the user that have arisen since the last call.
  std::vector<std::string> take_notices() { return std::exchange(notices_, {}); }

  /// Makes `peer` a contact: from now on it is sent heartbeats, and is missed if it sends none.
  void watch(MemberId peer, Seconds now);
  const std::map<MemberId, HeartbeatTracker>& contacts() const { return trackers_; }
  /// Begins to exchange link states, for the rest of the run.
  void start_flooding(Seconds now);

  /// Returns whether this member and `peer` hear each other directly, as far as is known.
  bool is_linked_to(MemberId peer, Seconds now) const;

  /// Records that a packet has come from `participant`, directly or relayed. A restart of one of
  /// the epoch's members ends the epoch. Returns false if a later incarnation is already known.
  bool note_incarnation(Participant participant, Seconds now);
  /// Calls note_incarnation() for a packet that came directly, and marks `sender` as heard. Returns
  /// false if a later incarnation is already known.
  bool note_direct_packet(Participant sender, Seconds now);
  /// Applies a heartbeat's link states and completion barrier, which may begin or seal an epoch.
  void read(MemberId sender, const Heartbeat& heartbeat, Seconds now);
  void note_sent(MemberId contact, Seconds now) { tracker(contact, now).note_sent(now); }
  /// Records that the peer's end of a connection has closed.
  void note_hung_up(MemberId peer, Seconds now);

  /// Returns when `contact` is next due a heartbeat.
  Seconds heartbeat_time(MemberId contact) const;
  /// Returns the heartbeat to send to `contact` now, and records it as sent.
  Heartbeat heartbeat_for(MemberId contact, Seconds now);

  /// Does the periodic work: timeouts, routes, new epochs and the completion barrier. Call it at
  /// review_time(), which any other call may bring forward. If it is late, this member is taken not
  /// to have been running.
  void review(Seconds now);
  Seconds review_time() const { return review_time_; }

 private:
  /// Since when a member has been unreachable, and whether it has been reported missing yet.
  struct Absence {
    Seconds since;
    bool is_named = false;
  };

  /// Since when only one of this member and a peer has heard the other, and whether that has been
  /// reported.
  struct OneWayLink {
    Seconds since;
    bool is_inbound = false;
    bool is_named = false;
  };

  MemberId size() const { return static_cast<MemberId>(names_.size()); }
  HeartbeatTracker& tracker(MemberId peer, Seconds now);
  SyncState sync_state() const;
  Seconds heartbeat_gap() const;
  bool hears(MemberId peer, Seconds now) const;
  Seconds absence_length(MemberId member_id, Seconds now) const;
  std::string_view cause_of_absence(MemberId member_id, Seconds now) const;
  bool is_gone(MemberId member_id) const;
  bool is_given_up(MemberId member_id, Seconds now, Seconds longer = {}) const;
  bool is_result_safe() const;

  void discount_stall(Seconds now);
  void review_soon(Seconds now);
  void read(MemberId sender, const LinkState& link_state, Seconds now);
  void enter(Epoch epoch, Seconds now);
  void reincarnate_after(Incarnation incarnation, Seconds now);
  void seal(Seconds now);

  void flood_if_contact_missed(Seconds now);
  void publish_link_state(Seconds now);
  void note_absences(Seconds now);
  void note_one_way_links(Seconds now);
  void contact_unreachable_members(Seconds now);
  bool does_epoch_fit() const;
  void propose_epoch_if_leader(Seconds now);
  Seconds linger() const;
  void advance_barrier(Seconds now);

  std::vector<std::string> names_;
  MemberId member_id_;
  Timing timing_;
  /// The latest known incarnation of each member, by member id.
  std::vector<Incarnation> incarnations_;
  std::map<MemberId, HeartbeatTracker> trackers_;
  std::vector<bool> has_used_old_incarnation_;
  Seconds review_time_;
  Seconds reviewed_ = -kForever;
  /// When this member will next run, unless it stalls.
  Seconds expected_to_run_;
  /// When this member started, plus the time for which it has stalled.
  Seconds started_;
  std::vector<std::string> notices_;

  /// The current epoch, or else the last one.
  Epoch epoch_;
  bool is_in_epoch_ = true;
  bool has_proposed_epoch_ = false;

  LinkStateTable link_table_;
  bool is_flooding_ = false;
  bool is_leaving_ = false;
  std::optional<Seconds> missed_since_;
  std::map<MemberId, Absence> absences_;
  /// When a member last became reachable or unreachable.
  Seconds reach_changed_;
  Seconds published_ = -kForever;
  std::map<MemberId, OneWayLink> one_way_links_;
  ContactSearch search_;
  /// The contacts that only the search has needed and that have not answered, oldest first.
  std::deque<MemberId> unanswered_;

  CompletionBarrier barrier_;
  std::optional<Seconds> result_at_;
  bool lingers_ = true;
  std::optional<EpochId> finished_;
  /// When this member entered the current epoch's completion barrier.
  std::optional<Seconds> finished_at_;
  /// Whether a contact has hung up as one does that could not tell this member of the seal.
  bool has_missed_seal_ = false;
  std::optional<Seconds> sealed_at_;
  bool may_leave_ = false;
};

}  // namespace covey::net
