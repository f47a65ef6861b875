#include "common/net/membership/seal_handshake.h"

namespace covey::net {
namespace {

/// At 45% loss, all of these are lost once in 350,000 times.
constexpr int kSealRepeats = 16;

}  // namespace

void SealHandshake::read(const Heartbeat& heartbeat) {
  is_peer_sealed_ = true;
  is_confirmed_ = is_confirmed_ || heartbeat.has_heard_seal;
  // The contact is still waiting, so the repeats so far have been lost.
  if (!heartbeat.has_heard_seal) repeats_ = 0;
}

void SealHandshake::write(Heartbeat& heartbeat, const Timing& timing, Seconds now) {
  heartbeat.has_heard_seal = is_peer_sealed_;
  if (!is_peer_sealed_ || repeats_ == kSealRepeats) return;
  const bool is_repeat = answered_.has_value();
  if (is_repeat) ++repeats_;
  heartbeat.asks = is_repeat && !is_confirmed_;
  repeat_time_ = now + kRepeatInterval + (is_repeat ? Seconds::zero() : 2 * timing.max_delay);
  answered_ = now;
}

Seconds SealHandshake::answer_time() const {
  if (!is_peer_sealed_) return kForever;
  if (!answered_) return -kForever;
  return is_confirmed_ || repeats_ == kSealRepeats ? kForever : repeat_time_;
}

bool SealHandshake::is_over(const Timing& timing, Seconds now) const {
  return is_confirmed_ ||
         (answered_ && repeats_ == kSealRepeats && now - *answered_ >= timing.max_delay);
}

}  // namespace covey::net
