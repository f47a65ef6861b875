#pragma once

#include <optional>

#include "common/net/membership/heartbeat.h"
#include "common/net/membership/timing.h"

namespace covey::net {

/// The last exchange with a contact, once the epoch is sealed. Each side repeats that it is sealed
/// until the other says so too. That answer may be lost, and an exit may go unnoticed, so the side
/// that answers stays to repeat its answer: until it is confirmed, or for about half a second.
class SealHandshake {
 public:
  static constexpr Seconds kRepeatInterval{0.03};

  /// Records a heartbeat in which the contact says that the epoch is sealed.
  void read(const Heartbeat& heartbeat);
  /// Adds the answer to `heartbeat` if the contact is sealed, and records it as sent.
  void write(Heartbeat& heartbeat, const Timing& timing, Seconds now);

  bool is_peer_sealed() const { return is_peer_sealed_; }

  /// Returns when the contact is next due an answer to its seal, or kForever.
  Seconds answer_time() const;

  /// Returns whether the answer has been confirmed, or its last repeat has left the emulator.
  bool is_over(const Timing& timing, Seconds now) const;

 private:
  bool is_peer_sealed_ = false;
  /// Whether the contact has said that it knows this member to be sealed.
  bool is_confirmed_ = false;
  /// When the contact's seal was last answered.
  std::optional<Seconds> answered_;
  Seconds repeat_time_{0};
  int repeats_ = 0;
};

}  // namespace covey::net
