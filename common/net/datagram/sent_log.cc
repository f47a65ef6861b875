#include "common/net/datagram/sent_log.h"

#include <algorithm>
#include <climits>
#include <utility>

namespace covey::net {
namespace {

/// The round trip that is assumed until one has been measured.
constexpr Seconds kFirstRoundTrip{0.1};
constexpr double kLossMemory = 128;
constexpr double kLossyRate = 0.002;

/// The least time by which a datagram must be late to be overdue, and that as a share of the round
/// trip.
constexpr Seconds kMinLateness{0.001};
constexpr double kMinLatenessShare = 0.125;
/// A datagram may be this much later than the latest that has been overtaken and still arrived.
/// That record fades with each acknowledgement.
constexpr double kLatenessMargin = 1.25;
constexpr double kMaxLatenessShare = 2;
constexpr double kLatenessDecay = 0.997;

/// Probes and their answers are lost too, so on a lossy link several are under way at once.
constexpr double kLossyProbeShare = 0.125;
constexpr Seconds kMaxProbeInterval{0.5};

}  // namespace

SentLog::SentLog(BlockSender& blocks, CongestionControl& congestion)
    : blocks_(blocks), congestion_(congestion), round_trip_(kFirstRoundTrip), loss_(kLossMemory) {}

bool SentLog::is_lossy() const { return loss_.value() > kLossyRate; }

Seconds SentLog::timeout() const {
  const Seconds mean = round_trip_.mean();
  return std::max(mean, last_round_trip_) +
         std::max({round_trip_.bound() - mean, mean * kMinLatenessShare, kMinLateness});
}

/// The time between probes grows with the silence: on a clean link it doubles.
Seconds SentLog::probe_interval(Seconds now) const {
  const double share = is_lossy() || largest_acked_ == 0 ? kLossyProbeShare : 1;
  const Seconds base = largest_acked_ == 0 ? kFirstRoundTrip : timeout() * share;
  return std::clamp(std::max(base, silence(now) * share), kMinLateness, kMaxProbeInterval);
}

void SentLog::add(const Frame& frame, std::size_t bytes, Seconds now) {
  Entry& entry = entries_.emplace_back(Entry{.stamp = {.sent_at = now}});
  if (!frame.elicits_ack()) {
    // A peer that only sends may never acknowledge these.
    if (entries_.size() > kNumberWindow && !entries_.front().elicits_ack) {
      entries_.pop_front();
      ++first_number_;
    }
    return;
  }
  entry.stamp = congestion_.note_sent(bytes, round_trip(), now);
  entry.elicits_ack = true;
  const bool is_probe = !frame.shard && now >= probe_time();
  if (!is_awaiting_ack()) silent_since_ = now;
  if (!is_probe) awaited_ = next_number() - 1;
  if (frame.shard) {
    entry.block = frame.shard->block;
    entry.index = frame.shard->index;
  }
  probe_time_ = now + (is_probe          ? probe_interval(now)
                       : frame.wants_ack ? timeout()
                                         : timeout() + kDatagramAckDelay);
}

void SentLog::acknowledge(const DatagramAck& ack, Seconds now) {
  if (ack.largest > largest_acked_ && ack.largest >= first_number_) {
    const CongestionControl::Stamp& stamp = entries_[ack.largest - first_number_].stamp;
    if (const Seconds sample = now - stamp.sent_at - ack.delay; sample > Seconds::zero()) {
      round_trip_.add(last_round_trip_ = sample);
      congestion_.note_round_trip(sample, stamp, now);
    }
    lateness_ *= kLatenessDecay;
    silent_since_ = now;
    // A link that delivers needs no probe yet, however long its queue.
    probe_time_ = std::max(probe_time_, now + timeout() * kLossyProbeShare);
    probe_time_ = std::min(probe_time_, now + timeout() + kDatagramAckDelay);
  }
  const std::uint64_t overtaker =
      std::exchange(largest_acked_, std::max(largest_acked_, ack.largest));
  for (std::uint64_t number = first_number_; number <= ack.largest; ++number) {
    Entry& entry = entries_[number - first_number_];
    if (entry.state == State::kArrived || !ack.covers(number)) continue;
    if (number < overtaker) {
      congestion_.note_reordering();
      const Seconds late = now - entry.stamp.sent_at - round_trip();
      lateness_ = std::max(lateness_, std::min(late, kMaxLatenessShare * round_trip()));
    }
    land(entry, State::kArrived, now);
  }
  detect_losses(now);
  if (!ack.missing.empty() && ack.largest < first_number_ + (ack.missing.size() - 1) * CHAR_BIT + 1)
    is_forgetting_due_ = true;
}

void SentLog::detect_losses(Seconds now) {
  const Seconds overdue = std::max(timeout(), round_trip() + kLatenessMargin * lateness_);
  loss_time_ = kForever;
  for (std::uint64_t number = first_number_; number < largest_acked_; ++number) {
    Entry& entry = entries_[number - first_number_];
    if (entry.state != State::kInFlight) continue;
    if (now < entry.stamp.sent_at + overdue) {
      loss_time_ = entry.stamp.sent_at + overdue;
      break;
    }
    land(entry, State::kLost, now);
  }
  for (Entry& entry : entries_) {
    if (entry.state == State::kInFlight) break;
    if (std::exchange(entry.is_counted, true)) continue;
    loss_.add(entry.state == State::kLost);
    if (entry.elicits_ack) congestion_.count_fate(entry.stamp, entry.state == State::kLost, now);
  }
  // A lost datagram is kept for a while, in case it was only late.
  const auto is_settled = [&](const Entry& entry) {
    return entry.state == State::kArrived ||
           (entry.state == State::kLost && now > entry.stamp.sent_at + 2 * overdue);
  };
  for (; !entries_.empty() && is_settled(entries_.front()); ++first_number_) entries_.pop_front();
}

void SentLog::land(Entry& entry, State state, Seconds now) {
  const bool is_lost = state == State::kLost;
  if (std::exchange(entry.state, state) == State::kLost) {
    if (entry.is_counted) loss_.retract();
  } else if (entry.elicits_ack) {
    blocks_.note_landed(entry.block);
    is_lost ? congestion_.note_lost(entry.stamp) : congestion_.note_arrived(entry.stamp, now);
  }
  is_lost ? blocks_.note_lost(entry.block, now) : blocks_.note_arrived(entry.block, entry.index);
}

std::uint64_t SentLog::take_forget_below() {
  return std::exchange(is_forgetting_due_, false) ? first_number_ : 0;
}

}  // namespace covey::net
