#include "common/net/pulse.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

constexpr Seconds kQuickestRetry{0.02};
constexpr double kRetryGrowth = 1.25;
/// After two beats have failed to come, a lossy link gets more chances before suspicion falls.
constexpr double kBeatsToQuiet = 2.5;
constexpr int kQuickening = 4;

}  // namespace

Pulse::Pulse(const Timing& timing, Seconds now) : timing_(timing), heard_(now), sent_(now) {}

void Pulse::note_heard(Seconds now) {
  heard_ = now;
  was_heard_ = true;
  has_hung_up_ = false;
}

void Pulse::note_beat(const Beat& beat, std::size_t level) {
  has_asked_ = has_asked_ || beat.asks;
  shown_.digest = beat.digest;
  shown_.level = std::max(shown_.level, level);
}

bool Pulse::has_news(const Knowledge& own) const {
  return told_.stamp < own.stamp || told_.level < own.level;
}

bool Pulse::is_behind(const Knowledge& own) const {
  if (own.level == Knowledge::kSealed) return !has_shown_seal();
  return shown_.level < own.level || (own.digest && shown_.digest != own.digest);
}

Seconds Pulse::quiet_time() const {
  return heard_ + kBeatsToQuiet * timing_.heartbeat + 2 * timing_.crossing;
}

Seconds Pulse::beat_time(const Knowledge& own, Seconds gap) const {
  if (has_asked_) return beaten_;
  Seconds time = sent_ + timing_.heartbeat;
  if (has_news(own))
    return std::min(time, own.level == Knowledge::kSealed ? beaten_ : beaten_ + gap);
  if (is_missed(prompted_)) return std::min(time, prompted_ + timing_.heartbeat);
  if (is_behind(own)) time = std::min(time, prompted_ + retry_);
  return std::min(time, std::max(quiet_time(), prompted_ + timing_.heartbeat / kQuickening));
}

void Pulse::compose(Beat& beat, const Knowledge& own, const Roll& roll, Seconds now) {
  const bool is_answer = std::exchange(has_asked_, false);
  const Seconds slowest = timing_.heartbeat / (own.level == Knowledge::kSealed ? kQuickening : 1);
  if (has_news(own)) {
    retry_ = std::min(kQuickestRetry + 2 * timing_.crossing, slowest);
    prompted_ = now;
  } else if (!is_answer) {
    beat.asks = is_behind(own) || now >= quiet_time();
    if (own.digest && shown_.digest != own.digest) told_.stamp = 0;
    retry_ = std::min(std::max(retry_ * kRetryGrowth, kQuickestRetry), slowest);
    prompted_ = now;
  }
  if (own.digest && shown_.digest == own.digest) told_.stamp = own.stamp;
  beat.bulletins = roll.news_since(told_.stamp);
  told_.level = own.level;
  sent_ = beaten_ = now;
}

}  // namespace covey::net
