#include "common/net/membership/link_state_exchange.h"

#include <algorithm>
#include <utility>

namespace covey::net {

void LinkStateExchange::read(const Heartbeat& heartbeat) {
  peer_digest_ = heartbeat.digest;
  // The confirmation falls when the contact has lost count, as it does after either restarts.
  confirmed_ = heartbeat.confirmed_stamp;
  if (heartbeat.since_stamp <= received_) received_ = std::max(received_, heartbeat.through_stamp);
  owes_confirmation_ = owes_confirmation_ || !heartbeat.link_states.empty();
  has_read_since_batch_ = true;
  if (!awaits_batch()) batch_through_ = 0;
}

bool LinkStateExchange::has_news(const LinkStateTable& table) const {
  return owes_confirmation_ || (sent_ < table.stamp() && !awaits_batch());
}

bool LinkStateExchange::is_behind(const LinkStateTable& table) const {
  return confirmed_ < table.stamp() && peer_digest_ != table.digest();
}

void LinkStateExchange::write(Heartbeat& heartbeat, const LinkStateTable& table, MemberId peer,
                              const Timing& timing, Seconds now) {
  heartbeat.confirmed_stamp = received_;
  owes_confirmation_ = false;
  if (!is_behind(table)) {
    sent_ = table.stamp();
    return;
  }
  const bool is_resend = awaits_batch();
  if (is_resend && !(has_read_since_batch_ && now - batch_sent_ >= batch_timeout_)) return;

  LinkStateTable::Changes changes = table.changes_for(peer, confirmed_);
  heartbeat.link_states = std::move(changes.link_states);
  heartbeat.since_stamp = confirmed_;
  heartbeat.through_stamp = sent_ = changes.through;
  if (!changes.is_large) return;
  batch_through_ = changes.through;
  batch_sent_ = now;
  batch_timeout_ = is_resend ? std::min(2 * batch_timeout_, timing.silence_timeout)
                             : timing.response_time() + 4 * timing.link_state_interval;
  has_read_since_batch_ = false;
}

}  // namespace covey::net
