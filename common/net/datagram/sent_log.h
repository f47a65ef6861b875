#pragma once

#include <cstdint>
#include <deque>

#include "common/net/datagram/block_sender.h"
#include "common/net/datagram/congestion_control.h"
#include "common/net/datagram/loss_rate.h"
#include "common/net/round_trip.h"

namespace covey::net {

/// Follows the datagrams sent on one link until each has arrived or is lost. From that it measures
/// the round trip and the loss, and informs the congestion control and the block sender.
///
/// Silence does not tell a loss from a slow link or a busy peer, so a timeout calls only for a
/// probe of a few bytes. A datagram is lost once a later one has arrived, and it is itself overdue.
class SentLog {
 public:
  /// Both must outlive the object.
  SentLog(BlockSender& blocks, CongestionControl& congestion);

  std::uint64_t next_number() const { return first_number_ + entries_.size(); }

  /// Records that the datagram with next_number() is sent, with `bytes` bytes of UDP payload.
  void add(const Frame& frame, std::size_t bytes, Seconds now);

  /// Returns false if `ack` is of a datagram that was never sent.
  bool is_possible(const DatagramAck& ack) const { return ack.largest < next_number(); }
  void acknowledge(const DatagramAck& ack, Seconds now);
  std::uint64_t largest_acked() const { return largest_acked_; }

  /// Gives up on the datagrams that are overdue. Call it at loss_time().
  void detect_losses(Seconds now);
  Seconds loss_time() const { return loss_time_; }

  /// Returns when a probe is due, or kForever.
  Seconds probe_time() const { return is_awaiting_ack() ? probe_time_ : kForever; }

  /// Returns for how long an acknowledgement has been awaited in vain.
  Seconds silence(Seconds now) const {
    return is_awaiting_ack() ? now - silent_since_ : Seconds(0);
  }
  /// Restarts the count of silence() and makes a probe due, because the peer has shown itself.
  void end_silence(Seconds now) { silent_since_ = probe_time_ = now; }
  /// Returns the longest that a prompt acknowledgement should take.
  Seconds timeout() const;
  bool is_awaiting_ack() const { return awaited_ > largest_acked_; }

  /// Returns the value of Frame::forget_below to send, which is 0 unless the peer needs one.
  std::uint64_t take_forget_below();

  Seconds round_trip() const { return round_trip_.mean(); }
  const LossRate& loss() const { return loss_; }
  bool is_lossy() const;

 private:
  enum class State : std::uint8_t { kInFlight, kLost, kArrived };

  struct Entry {
    CongestionControl::Stamp stamp;
    bool elicits_ack = false;
    /// The shard that the datagram carried. The block is 0 if there was none.
    std::uint64_t block = 0;
    std::uint32_t index = 0;
    State state = State::kInFlight;
    /// Whether its fate is in the measurements of loss.
    bool is_counted = false;
  };

  void land(Entry& entry, State state, Seconds now);
  Seconds probe_interval(Seconds now) const;

  BlockSender& blocks_;
  CongestionControl& congestion_;
  std::deque<Entry> entries_;
  std::uint64_t first_number_ = 1;
  std::uint64_t largest_acked_ = 0;
  /// The number of the last datagram whose fate must be found out. A probe for another is not one:
  /// on a lossy link, probes would otherwise call for each other without end.
  std::uint64_t awaited_ = 0;
  bool is_forgetting_due_ = false;
  RoundTrip round_trip_;
  Seconds last_round_trip_{0};
  /// How much longer than the mean round trip an overtaken datagram has lately taken.
  Seconds lateness_{0};
  LossRate loss_;
  Seconds loss_time_ = kForever;
  Seconds probe_time_{0};
  Seconds silent_since_{0};
};

}  // namespace covey::net
