#include "common/net/membership/heartbeat_tracker.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

constexpr Seconds kQuickestRetry{0.02};
constexpr double kRetryGrowth = 1.25;
/// A quiet contact is asked for a heartbeat kRetrySpeedup times per interval, so that a lossy link
/// gets more chances before the silence timeout.
constexpr int kRetrySpeedup = 4;

/// Returns the time between heartbeats on an idle link. It grows with the team, as the timeouts do,
/// so that the heartbeats of a team on one machine do not.
Seconds idle_interval(const Timing& timing) {
  return timing.heartbeat_interval + timing.link_state_interval;
}

}  // namespace

HeartbeatTracker::HeartbeatTracker(MemberId peer, const Timing& timing, Seconds now)
    : peer_(peer), timing_(timing), heard_(now), sent_(now) {}

void HeartbeatTracker::note_heard(Seconds now) {
  heard_ = now;
  was_heard_ = true;
  has_hung_up_ = false;
}

void HeartbeatTracker::note_heartbeat(const Heartbeat& heartbeat, std::size_t level) {
  has_asked_ = has_asked_ || heartbeat.asks;
  peer_level_ = std::max(peer_level_, level);
  link_states_.read(heartbeat);
  if (level == SyncState::kSealed) seal_.read(heartbeat);
}

bool HeartbeatTracker::needs_seal(Seconds now) const {
  if (has_hung_up_) return false;
  if (seal_.is_peer_sealed()) return !seal_.is_over(timing_, now);
  // A contact that has reported who finished may have nobody else to learn of the seal from.
  return is_heard(now) || (peer_level_ > 0 && silence(now) < timing_.patience);
}

bool HeartbeatTracker::has_unsent_changes(const SyncState& own) const {
  if (sent_level_ < own.level) return true;
  if (own.link_table == nullptr) return false;
  return !has_sent_digest_ || (is_heard(last_heartbeat_) && link_states_.has_news(*own.link_table));
}

bool HeartbeatTracker::is_behind(const SyncState& own) const {
  return peer_level_ < own.level ||
         (own.link_table != nullptr && link_states_.is_behind(*own.link_table));
}

Seconds HeartbeatTracker::quiet_time() const {
  return heard_ +
         (was_heard_ ? timing_.quiet_timeout : timing_.answer_timeout - timing_.heartbeat_interval);
}

Seconds HeartbeatTracker::heartbeat_time(const SyncState& own, Seconds gap) const {
  if (has_asked_) return last_heartbeat_;
  const bool is_sealed = own.level == SyncState::kSealed;
  Seconds time = sent_ + idle_interval(timing_);
  if (is_sealed && !has_hung_up_) time = std::min(time, seal_.answer_time());
  if (has_unsent_changes(own))
    return std::min(time, is_sealed ? last_heartbeat_ : last_heartbeat_ + gap);
  if (is_missed(prompted_) && !(is_sealed && needs_seal(prompted_)))
    return std::min(time, prompted_ + idle_interval(timing_));
  if (is_behind(own)) time = std::min(time, prompted_ + retry_);
  return std::min(time, std::max(quiet_time(), prompted_ + idle_interval(timing_) / kRetrySpeedup));
}

void HeartbeatTracker::compose(Heartbeat& heartbeat, const SyncState& own, Seconds gap,
                               Seconds now) {
  const bool is_answer = std::exchange(has_asked_, false);
  const bool is_sealed = own.level == SyncState::kSealed;
  const Seconds slowest = idle_interval(timing_) / (is_sealed ? kRetrySpeedup : 1);
  if (has_unsent_changes(own)) {
    // The contact batches its replies too, so it needs longer in a large team.
    retry_ = std::min(
        kQuickestRetry + 2 * timing_.max_delay + gap + 2 * timing_.link_state_interval, slowest);
    prompted_ = now;
  } else if (!is_answer) {
    heartbeat.asks = is_behind(own) || now >= quiet_time();
    retry_ = std::min(std::max(retry_ * kRetryGrowth, kQuickestRetry), slowest);
    prompted_ = now;
  }
  if (is_sealed) seal_.write(heartbeat, timing_, now);
  if (is_answer) heartbeat.asks = false;
  if (const LinkStateTable* table = own.link_table) {
    heartbeat.digest = table->digest();
    has_sent_digest_ = true;
    if (is_heard(now)) {
      link_states_.write(heartbeat, *table, peer_, timing_, now);
    } else if (const LinkState* link_state = table->own()) {
      // More would only pile up. This much tells the contact that it is not heard.
      heartbeat.link_states = {*link_state};
    }
  }
  sent_level_ = own.level;
  sent_ = last_heartbeat_ = now;
}

}  // namespace covey::net
