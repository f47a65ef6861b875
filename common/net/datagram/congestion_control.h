#pragma once

// A radio loses datagrams whether or not it is full, so loss alone must not slow a sender. This
// controller compares the link under its load with the link at rest:
//
// - While the round trip is no longer than at rest, the window grows, as far as the measured rate
//   of delivery keeps up with it.
// - A longer round trip shows a queue. The window then creeps up only while little of that queue is
//   this sender's own, as in TCP Vegas, and a loss shrinks it, as in TCP Veno. So a TCP transfer
//   that fills the same queue gets the larger share.
// - Loss well above the loss at rest shrinks the window too. That shows a queue too short to
//   measure.

#include <algorithm>
#include <array>
#include <cstddef>

#include "common/net/conditions.h"
#include "common/net/datagram/frame.h"
#include "common/net/datagram/loss_rate.h"
#include "common/net/framing.h"

namespace covey::net {

/// The size of the IP packet of the longest datagram.
inline constexpr double kFullPacket = kMaxDatagramBytes + kUdpHeaderBytes;

/// Decides how much one link may have under way, and paces it. It does no I/O and has no clock.
class CongestionControl {
 public:
  /// What the controller notes about a datagram as it is sent, and is given back later.
  struct Stamp {
    Seconds sent_at{0};
    /// The size of the IP packet.
    double bytes = 0;
    double delivered_before = 0;
    /// Whether less was under way than the link had been seen to carry, so that this sender cannot
    /// have been the cause of a queue.
    bool is_at_rest = false;
  };

  CongestionControl();

  /// Returns when the next datagram may be sent, or kForever while the window is full.
  Seconds release_time() const;

  /// Returns whether enough has been sent since the last call that returned true for the sender to
  /// ask for an acknowledgement.
  bool take_ack_request();

  /// Counts a datagram of `bytes` bytes of UDP payload as under way.
  Stamp note_sent(std::size_t bytes, Seconds round_trip, Seconds now);
  void note_round_trip(Seconds sample, const Stamp& stamp, Seconds now);
  void note_reordering() { has_reordered_ = true; }
  void note_arrived(const Stamp& stamp, Seconds now);
  void note_lost(const Stamp& stamp) { in_flight_ -= stamp.bytes; }

  /// Counts a datagram's fate, and shrinks the window if its loss shows congestion. Call it in the
  /// order sent: losses are known later than arrivals, so any other order would bias the counts.
  void count_fate(const Stamp& stamp, bool is_lost, Seconds now);

  /// Forgets what was measured, because the route has changed.
  void restart();

 private:
  Seconds shortest_round_trip() const;
  Seconds queue_delay() const;
  Seconds radio_jitter() const;
  bool has_queue() const;
  bool has_excess_loss(bool doubts_rest) const;
  bool is_too_lossy_for_tcp() const;
  double through() const { return 1 - loss_at_rest_.value(); }
  /// Returns how much must be under way to keep the link busy. What the radio loses is part of it.
  double pipe() const { return carried_ / through(); }
  double min_in_flight() const;
  double window_in_use() const {
    return rest_datagrams_ > 0 ? std::min(resting_window_, window_) : window_;
  }
  void shrink_to(double window);

  /// The bytes to send in a round trip. It may be less than a packet, which pacing then enforces.
  double window_ = 32 * kFullPacket;
  double in_flight_ = 0;
  double delivered_ = 0;
  double sent_since_request_ = 0;
  /// What the link delivers in a round trip without a queue: as last measured, and at most.
  double carried_ = 0;
  double max_carried_ = 0;
  bool is_starting_ = true;
  Seconds release_time_ = -kForever;
  Seconds reduced_at_ = -kForever;

  /// How many datagrams remain of a rest, the window while it lasts, and when the last one ended.
  int rest_datagrams_ = 0;
  double resting_window_ = 0;
  Seconds rested_at_ = -kForever;

  /// The shortest round trips of this period and of the one before.
  std::array<Seconds, 2> shortest_{kForever, kForever};
  Seconds period_end_{0};
  /// The latest round trips. Their minimum shows a queue, and not jitter.
  std::array<Seconds, 3> latest_{};
  Seconds mean_at_rest_{0};
  Seconds jitter_at_rest_{0};
  bool has_reordered_ = false;
  LossRate loss_at_rest_;
  LossRate loss_under_load_;
};

}  // namespace covey::net
