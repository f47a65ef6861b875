#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/net/membership/link_state_table.h"
#include "common/net/membership/timing.h"

namespace covey::net {

/// A summary of what a member knows of the state that heartbeats spread. Comparing two shows
/// whether a contact is out of date.
struct SyncState {
  /// The link-state table's count of changes.
  LinkStateTable::Stamp stamp = 0;
  /// The link-state table's digest, or nullopt if flooding has not begun.
  std::optional<std::uint64_t> digest;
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
  HeartbeatTracker(const Timing& timing, Seconds now);

  void note_heard(Seconds now);
  void note_sent(Seconds now) { sent_ = now; }
  /// Records a heartbeat from the contact, and the completion barrier level that it reports.
  void note_heartbeat(const Heartbeat& heartbeat, std::size_t level);
  void note_hung_up() { has_hung_up_ = true; }

  /// Forgets the completion barrier's progress. Call when a new epoch begins.
  void reset_barrier() { sent_state_.level = peer_state_.level = 0; }

  bool has_hung_up() const { return has_hung_up_; }
  /// Returns whether the contact has confirmed that the epoch is sealed (its result is final).
  bool has_shown_seal() const { return peer_state_.level == SyncState::kSealed; }
  /// Returns whether the contact has sent a packet within the silence timeout, and not hung up
  /// since.
  bool is_heard(Seconds now) const { return was_heard_ && !is_missed(now); }

  /// Returns whether the contact has hung up, or been silent for the silence timeout. A new contact
  /// is neither heard nor missed at first.
  bool is_missed(Seconds now) const {
    return has_hung_up_ || now - heard_ >= timing_.silence_timeout;
  }

  /// Returns when the next heartbeat is due, given this member's state `own`. `gap` is the minimum
  /// time between two heartbeats that carry changes.
  Seconds heartbeat_time(const SyncState& own, Seconds gap) const;

  /// Fills in `asks` and the link states of the heartbeat that is due, and records it as sent.
  void compose(Heartbeat& heartbeat, const SyncState& own, const LinkStateTable& link_table,
               Seconds now);

 private:
  bool has_unsent_changes(const SyncState& own) const;
  bool is_behind(const SyncState& own) const;
  Seconds quiet_time() const;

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
  /// What this member has sent to the contact.
  SyncState sent_state_;
  /// What the contact has reported that it knows.
  SyncState peer_state_;
};

}  // namespace covey::net
