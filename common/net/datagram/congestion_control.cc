#include "common/net/datagram/congestion_control.h"

#include <algorithm>
#include <cmath>

namespace covey::net {
namespace {

constexpr double kMaxWindow = 8192 * kFullPacket;
/// So little cannot fill any queue.
constexpr double kRestWindow = 2 * kFullPacket;
/// Nor can this share of what the link has been seen to carry.
constexpr double kRestShare = 0.75;
/// The most that one link keeps in a queue for long.
constexpr double kMaxQueued = 8 * kFullPacket;
/// However congested a link is, it is sent a packet this often, if its round trip allows.
constexpr Seconds kMaxPacketGap{0.1};

/// How the window grows while there is no queue, and how it is paced.
struct Gains {
  /// The growth in a round trip, as a share of the window.
  double growth;
  /// The window grows no further than this many times what keeps the link busy.
  double max_pipes;
  /// A window is sent in a round trip divided by this, after a first burst.
  double pace;
};
/// The gains until the first sign of congestion, and after it.
constexpr Gains kStartingGains{.growth = 2, .max_pipes = 3, .pace = 6};
constexpr Gains kSteadyGains{.growth = 0.25, .max_pipes = 1.25, .pace = 1.2};
constexpr double kBurst = 12 * kFullPacket;
/// The growth in a round trip behind a queue that TCP may share, in datagrams. TCP adds one.
constexpr double kQueuedGrowth = 0.1;

constexpr double kAcksPerWindow = 4;
constexpr double kMaxBytesPerAck = 32 * kFullPacket;

/// A shorter delay may be the operating system's, and is not taken for a queue.
constexpr Seconds kMinQueueDelay{0.005};
constexpr double kMinQueueShare = 0.125;
constexpr double kJittersToQueue = 4;
constexpr double kJitterGain = 0.125;
/// The shortest round trip is forgotten after one or two of these, in case the link has slowed.
constexpr Seconds kShortestPeriod{60};

/// How many datagrams are sent in a rest, to measure the loss.
constexpr int kRestDatagrams = 24;
constexpr double kRestMemory = 128;
constexpr double kLoadMemory = 64;

}  // namespace

CongestionControl::CongestionControl()
    : loss_at_rest_(kRestMemory), loss_under_load_(kLoadMemory) {}

void CongestionControl::restart() {
  CongestionControl fresh;
  fresh.in_flight_ = in_flight_;
  fresh.delivered_ = delivered_;
  *this = fresh;
}

// Sending.

Seconds CongestionControl::release_time() const {
  return in_flight_ < std::max(window_in_use(), min_in_flight()) ? release_time_ : kForever;
}

bool CongestionControl::take_ack_request() {
  // Both the request and its answer must get through.
  const double spacing =
      std::min(window_ / kAcksPerWindow, kMaxBytesPerAck) * through() * through();
  if (sent_since_request_ + kFullPacket < spacing) return false;
  sent_since_request_ = 0;
  return true;
}

CongestionControl::Stamp CongestionControl::note_sent(std::size_t bytes, Seconds round_trip,
                                                      Seconds now) {
  const Stamp stamp{.sent_at = now,
                    .bytes = static_cast<double>(bytes + kUdpHeaderBytes),
                    .delivered_before = delivered_,
                    .is_at_rest = rest_datagrams_ > 0 ||
                                  in_flight_ < std::max(kRestWindow, kRestShare * carried_)};
  in_flight_ += stamp.bytes;
  sent_since_request_ += stamp.bytes;
  const double window = window_in_use();
  const bool has_gain = rest_datagrams_ == 0 && window > min_in_flight();
  const double pace = has_gain ? (is_starting_ ? kStartingGains : kSteadyGains).pace : 1;
  const Seconds per_byte = round_trip / (window * pace);
  const double burst = rest_datagrams_ > 0 ? kFullPacket : std::min(kBurst, window / 2);
  if (rest_datagrams_ == 1) rested_at_ = now;
  rest_datagrams_ = std::max(rest_datagrams_ - 1, 0);
  release_time_ = std::max(release_time_, now - burst * per_byte) + stamp.bytes * per_byte;
  return stamp;
}

/// Returns how much may always be under way: so much that, on average, two datagrams and their
/// acknowledgements get through. Less would leave the sender waiting for timeouts.
double CongestionControl::min_in_flight() const {
  constexpr double kMinThrough = 0.4;
  return kRestWindow / std::pow(std::max(through(), kMinThrough), 2);
}

// Measuring, and changing the window.

void CongestionControl::note_round_trip(Seconds sample, const Stamp& stamp, Seconds now) {
  if (now >= period_end_) {
    shortest_ = {kForever, shortest_[0]};
    max_carried_ = std::max(carried_, max_carried_ / 2);
    period_end_ = now + kShortestPeriod;
  }
  shortest_[0] = std::min(shortest_[0], sample);
  std::shift_right(latest_.begin(), latest_.end(), 1);
  latest_[0] = sample;
  // The pace may have been set by a round trip that was long only because the peer had paused.
  release_time_ = std::min(release_time_, now + std::max(kMaxPacketGap, sample));

  if (mean_at_rest_ == Seconds::zero()) {
    mean_at_rest_ = sample;
    jitter_at_rest_ = sample * kJitterGain;
  } else if (stamp.is_at_rest) {
    jitter_at_rest_ += (std::chrono::abs(sample - mean_at_rest_) - jitter_at_rest_) * kJitterGain;
    mean_at_rest_ += (sample - mean_at_rest_) * kJitterGain;
  }
}

void CongestionControl::note_arrived(const Stamp& stamp, Seconds now) {
  in_flight_ -= stamp.bytes;
  delivered_ += stamp.bytes;
  const Seconds flight = now - stamp.sent_at;
  const Seconds unqueued = shortest_round_trip() + 2 * radio_jitter();
  carried_ = (delivered_ - stamp.delivered_before) * (flight > unqueued ? unqueued / flight : 1.0);
  max_carried_ = std::max(max_carried_, carried_);

  // An arrival stands for the datagrams that the radio has lost, too.
  const double landed = stamp.bytes / through();
  if (!has_queue()) {
    const Gains& gains = is_starting_ ? kStartingGains : kSteadyGains;
    if (window_ < std::min(gains.max_pipes * pipe() + kFullPacket, kMaxWindow))
      window_ += landed * gains.growth;
    return;
  }
  is_starting_ = false;
  const double own_queue = window_ * (queue_delay() / std::ranges::min(latest_));
  if (own_queue > kMaxQueued) return shrink_to(std::max(window_ - landed / 2, pipe()));
  // A full queue has room for short datagrams where it drops TCP's, so they must grow more slowly.
  const double growth = is_too_lossy_for_tcp() ? kFullPacket : kQueuedGrowth * stamp.bytes;
  window_ += growth * landed / window_;
}

void CongestionControl::count_fate(const Stamp& stamp, bool is_lost, Seconds now) {
  if (stamp.is_at_rest) loss_at_rest_.add(is_lost);
  // What was sent before the last reduction cannot show that it was too little.
  if (stamp.sent_at <= reduced_at_) return;
  if (!stamp.is_at_rest) loss_under_load_.add(is_lost);
  if (!is_lost) return;
  if (has_excess_loss(/*doubts_rest=*/false) && rest_datagrams_ == 0 &&
      stamp.sent_at > rested_at_) {
    // Sending less for a while shows whether the radio has become worse, or the link is full.
    rest_datagrams_ = kRestDatagrams;
    resting_window_ = std::max(kRestShare * carried_, kRestWindow);
  }
  if (has_excess_loss(/*doubts_rest=*/true)) {
    shrink_to(std::clamp(pipe(), window_ / 2, window_ * 3 / 4));
    loss_under_load_ = LossRate(kLoadMemory);
  } else if (has_queue() && !is_too_lossy_for_tcp()) {
    shrink_to(std::max(pipe() * 3 / 4, window_ / 2));
  } else {
    return;
  }
  reduced_at_ = now;
  is_starting_ = false;
}

void CongestionControl::shrink_to(double window) {
  const double round_trip_share = std::max(latest_.front(), kMinQueueDelay) / kMaxPacketGap;
  const double min_window = min_in_flight() * std::min(round_trip_share / 2, 1.0);
  window_ = std::max(std::min(window_, window), min_window);
}

// What the measurements show.

Seconds CongestionControl::shortest_round_trip() const { return std::ranges::min(shortest_); }

Seconds CongestionControl::queue_delay() const {
  return std::ranges::min(latest_) - shortest_round_trip();
}

/// Returns how much the round trip varies for reasons other than a queue. TCP's queue makes it vary
/// too, so the variation counts only if TCP cannot be the cause: a queue does not reorder.
Seconds CongestionControl::radio_jitter() const {
  return has_reordered_ || is_too_lossy_for_tcp() ? jitter_at_rest_ : Seconds::zero();
}

bool CongestionControl::has_queue() const {
  return queue_delay() > std::max({kMinQueueDelay, kMinQueueShare * shortest_round_trip(),
                                   kJittersToQueue * radio_jitter()});
}

/// Returns whether more is lost under load than at rest, beyond chance. `doubts_rest` allows for
/// error in the loss at rest too.
bool CongestionControl::has_excess_loss(bool doubts_rest) const {
  constexpr double kStandardErrors = 2;
  // The test is made at every loss, so a lossy link needs a wider margin against false alarms.
  constexpr double kMargin = 1.15;
  const double at_rest = loss_at_rest_.value();
  const double under_load = loss_under_load_.value();
  const double rate = (at_rest + under_load) / 2;
  const double error = std::hypot(doubts_rest ? loss_at_rest_.standard_error(rate) : 0,
                                  loss_under_load_.standard_error(rate));
  return under_load - kMargin * at_rest > kStandardErrors * error;
}

/// Returns whether the link loses so much at rest that TCP could not fill it. With a loss of p, TCP
/// keeps a window of about 1.2 / sqrt(p) packets (Mathis and others, 1997), and above a quarter it
/// stalls.
bool CongestionControl::is_too_lossy_for_tcp() const {
  constexpr double kStallingLoss = 0.25;
  constexpr double kTwiceTcpWindow = 2.4 * kFullPacket;
  const double estimate = loss_at_rest_.value();
  const double surely = std::max(estimate - loss_at_rest_.standard_error(estimate), 0.0);
  return surely > kStallingLoss || max_carried_ * std::sqrt(surely) > kTwiceTcpWindow;
}

}  // namespace covey::net
