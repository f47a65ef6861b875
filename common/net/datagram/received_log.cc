#include "common/net/datagram/received_log.h"

#include <algorithm>

#include "common/base/bit_mask.h"

namespace covey::net {

void ReceivedLog::add(std::uint64_t number, const Frame& frame, Seconds now) {
  // A gap that opens or closes is news that the sender needs at once.
  const bool is_urgent = frame.wants_ack || number != largest_ + 1;
  if (frame.elicits_ack())
    ack_time_ = std::min(ack_time_, is_urgent ? now : now + kDatagramAckDelay);
  has_news_ = true;

  const std::uint64_t largest = std::max(largest_, number);
  const std::uint64_t oldest = largest - std::min(largest, kNumberWindow);
  if (number > largest_) {
    for (std::uint64_t gap = std::max(largest_ + 1, oldest); gap < number; ++gap)
      missing_.insert(missing_.end(), gap);
    largest_ = number;
    largest_arrived_at_ = now;
  } else {
    missing_.erase(number);
  }
  missing_.erase(missing_.begin(), missing_.lower_bound(std::max(oldest, frame.forget_below)));
}

DatagramAck ReceivedLog::ack(Seconds now) const {
  DatagramAck ack{.largest = largest_, .delay = now - largest_arrived_at_};
  for (const std::uint64_t number : missing_) set_bit(ack.missing, largest_ - 1 - number);
  return ack;
}

void ReceivedLog::note_ack_sent() {
  ack_time_ = kForever;
  has_news_ = false;
}

}  // namespace covey::net
