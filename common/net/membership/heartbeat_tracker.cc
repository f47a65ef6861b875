#include "common/net/membership/heartbeat_tracker.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

constexpr Seconds kQuickestRetry{0.02};
constexpr double kRetryGrowth = 1.25;
/// Once two heartbeats have failed to come, the contact is asked for one kRetrySpeedup times per
/// interval, so that a lossy link gets more chances before the silence timeout.
constexpr double kHeartbeatsToQuiet = 2.5;
constexpr int kRetrySpeedup = 4;

}  // namespace

HeartbeatTracker::HeartbeatTracker(const Timing& timing, Seconds now)
    : timing_(timing), heard_(now), sent_(now) {}

void HeartbeatTracker::note_heard(Seconds now) {
  heard_ = now;
  was_heard_ = true;
  has_hung_up_ = false;
}

void HeartbeatTracker::note_heartbeat(const Heartbeat& heartbeat, std::size_t level) {
  has_asked_ = has_asked_ || heartbeat.asks;
  peer_state_.digest = heartbeat.digest;
  peer_state_.level = std::max(peer_state_.level, level);
}

bool HeartbeatTracker::has_unsent_changes(const SyncState& own) const {
  return sent_state_.stamp < own.stamp || sent_state_.level < own.level;
}

bool HeartbeatTracker::is_behind(const SyncState& own) const {
  if (own.level == SyncState::kSealed) return !has_shown_seal();
  return peer_state_.level < own.level || (own.digest && peer_state_.digest != own.digest);
}

Seconds HeartbeatTracker::quiet_time() const {
  return heard_ + kHeartbeatsToQuiet * timing_.heartbeat_interval + 2 * timing_.max_delay;
}

Seconds HeartbeatTracker::heartbeat_time(const SyncState& own, Seconds gap) const {
  if (has_asked_) return last_heartbeat_;
  Seconds time = sent_ + timing_.heartbeat_interval;
  if (has_unsent_changes(own))
    return std::min(time,
                    own.level == SyncState::kSealed ? last_heartbeat_ : last_heartbeat_ + gap);
  if (is_missed(prompted_)) return std::min(time, prompted_ + timing_.heartbeat_interval);
  if (is_behind(own)) time = std::min(time, prompted_ + retry_);
  return std::min(time,
                  std::max(quiet_time(), prompted_ + timing_.heartbeat_interval / kRetrySpeedup));
}

void HeartbeatTracker::compose(Heartbeat& heartbeat, const SyncState& own,
                               const LinkStateTable& link_table, Seconds now) {
  const bool is_answer = std::exchange(has_asked_, false);
  const Seconds slowest =
      timing_.heartbeat_interval / (own.level == SyncState::kSealed ? kRetrySpeedup : 1);
  if (has_unsent_changes(own)) {
    retry_ = std::min(kQuickestRetry + 2 * timing_.max_delay, slowest);
    prompted_ = now;
  } else if (!is_answer) {
    heartbeat.asks = is_behind(own) || now >= quiet_time();
    if (own.digest && peer_state_.digest != own.digest) sent_state_.stamp = 0;
    retry_ = std::min(std::max(retry_ * kRetryGrowth, kQuickestRetry), slowest);
    prompted_ = now;
  }
  if (own.digest && peer_state_.digest == own.digest) sent_state_.stamp = own.stamp;
  heartbeat.link_states = link_table.changes_since(sent_state_.stamp);
  sent_state_.level = own.level;
  sent_ = last_heartbeat_ = now;
}

}  // namespace covey::net
