#pragma once

#include <cstddef>
#include <cstdint>

#include "common/net/membership/link_state_exchange.h"
#include "common/net/membership/seal_handshake.h"

namespace covey::net {

/// What a member knows of the state that heartbeats spread.
struct SyncState {
  /// The link-state table, or null if flooding has not begun.
  const LinkStateTable* link_table = nullptr;
  /// How many participants are known to have finished the epoch, or kSealed once its result is
  /// final.
  std::size_t level = 0;

  static constexpr std::size_t kSealed = SIZE_MAX;
};

/// Tracks the heartbeats between this member and one contact (a peer that it talks to directly):
/// whether the contact is heard, and when it is due a heartbeat. Any packet counts as one, so a
/// busy link carries none. Changes are sent at once, and repeated until the contact confirms them.
class HeartbeatTracker {
 public:
  /// The timing must outlive the object.
  HeartbeatTracker(MemberId peer, const Timing& timing, Seconds now);

  void note_heard(Seconds now);
  void note_sent(Seconds now) { sent_ = now; }
  /// Records a heartbeat from the contact, and the completion barrier level that it reports.
  void note_heartbeat(const Heartbeat& heartbeat, std::size_t level);
  void note_hung_up() { has_hung_up_ = true; }
  /// Leaves time in which this member did not run out of the contact's silence.
  void note_stall(Seconds length) { heard_ += length; }

  /// Forgets the completion barrier's progress. Call when a new epoch begins.
  void reset_barrier() { sent_level_ = peer_level_ = 0; }

  bool has_hung_up() const { return has_hung_up_; }
  bool was_ever_heard() const { return was_heard_; }
  /// Returns the time since the contact was last heard, or else since it became a contact.
  Seconds silence(Seconds now) const { return now - heard_; }
  /// Returns whether the contact has reported this digest of its link-state table.
  bool has_shown_digest(std::uint64_t digest) const { return link_states_.peer_digest() == digest; }
  /// Returns whether the contact has sent a packet within the silence timeout, and not hung up
  /// since.
  bool is_heard(Seconds now) const { return was_heard_ && !is_missed(now); }

  /// Returns whether the contact has hung up, or been silent for the silence timeout. A new contact
  /// is neither heard nor missed at first.
  bool is_missed(Seconds now) const {
    return has_hung_up_ || silence(now) >= timing_.silence_timeout;
  }

  /// Returns whether a member whose epoch is sealed must stay for this contact's sake.
  bool needs_seal(Seconds now) const;

  /// Returns when the next heartbeat is due, given this member's state `own`. `gap` is the minimum
  /// time between two heartbeats that carry changes.
  Seconds heartbeat_time(const SyncState& own, Seconds gap) const;

  /// Fills in the fields that depend on the contact, and records the heartbeat as sent.
  void compose(Heartbeat& heartbeat, const SyncState& own, Seconds gap, Seconds now);

 private:
  bool has_unsent_changes(const SyncState& own) const;
  bool is_behind(const SyncState& own) const;
  Seconds quiet_time() const;

  MemberId peer_;
  const Timing& timing_;
  /// When the contact was last heard, or else when this tracker was created.
  Seconds heard_;
  bool was_heard_ = false;
  bool has_hung_up_ = false;
  bool has_asked_ = false;
  Seconds sent_;
  Seconds last_heartbeat_ = -kForever;
  /// When the contact was last sent a heartbeat that was more than an answer to its request.
  Seconds prompted_ = -kForever;
  Seconds retry_{0};
  /// The completion barrier levels that the contact has been sent, and has reported.
  std::size_t sent_level_ = 0;
  std::size_t peer_level_ = 0;
  bool has_sent_digest_ = false;
  LinkStateExchange link_states_;
  SealHandshake seal_;
};

}  // namespace covey::net
