#pragma once

#include <cstdint>
#include <set>

#include "common/net/datagram/frame.h"

namespace covey::net {

/// Records which of a peer's datagrams have arrived. That serves both as the window against replays
/// and to make acknowledgements.
class ReceivedLog {
 public:
  /// Returns false if a datagram with this number has been added, or is too old to tell.
  bool is_new(std::uint64_t number) const { return number > largest_ || missing_.contains(number); }
  bool is_newest(std::uint64_t number) const { return number > largest_; }

  /// Records a datagram that is new and authentic, and schedules its acknowledgement.
  void add(std::uint64_t number, const Frame& frame, Seconds now);

  /// Returns when an acknowledgement must be sent even if nothing else is, or kForever.
  Seconds ack_time() const { return ack_time_; }

  /// Returns whether an acknowledgement is worth adding to a datagram: it would say something new,
  /// or the link loses datagrams and may have lost the last.
  bool has_news() const { return has_news_ || !missing_.empty(); }

  DatagramAck ack(Seconds now) const;
  void note_ack_sent();

 private:
  std::uint64_t largest_ = 0;
  Seconds largest_arrived_at_{0};
  std::set<std::uint64_t> missing_;
  Seconds ack_time_ = kForever;
  bool has_news_ = false;
};

}  // namespace covey::net
