#pragma once

#include <algorithm>
#include <climits>

#include "common/net/conditions.h"
#include "common/net/envelope.h"

namespace covey::net {

/// How long a team waits for a member that is missing.
struct Timeouts {
  /// The time from reporting a member missing to going on without it.
  Seconds patience{15};
  /// The time from writing a result without the missing member to giving up on its return.
  Seconds linger{90};
  /// Whether dead processes may be restarted. If not, a dead member is not waited for at all.
  bool restarts = true;
};

/// The intervals and timeouts of the membership protocol. They follow from the `patience` setting,
/// and lengthen with the emulated network's delay and bandwidth and with the size of the team.
struct Timing {
  Timing(const Timeouts& timeouts, const Conditions& network, MemberId members)
      : restarts(timeouts.restarts),
        heartbeat_interval(std::min(timeouts.patience / 10, Seconds(1))),
        max_delay(network.delay + network.jitter),
        answer_timeout(2 * heartbeat_interval + slack(network, members)),
        quiet_timeout(2.5 * heartbeat_interval + slack(network, members)),
        silence_timeout(timeouts.patience / 3 + slack(network, members)),
        patience(timeouts.patience + 2 * slack(network, members)),
        linger(timeouts.linger),
        batch_interval(members * Seconds(0.00025)),
        link_state_interval(members * Seconds(0.004)) {}

  /// Returns the time allowed for a request to reach a peer and its answer to come back.
  Seconds response_time() const { return heartbeat_interval / 4 + 2 * max_delay; }

  /// Returns the time allowed for a change of links to become known to the team.
  Seconds settling_time() const { return response_time() + 2 * link_state_interval; }

  bool restarts;
  /// The longest time for which a contact is sent no packet.
  Seconds heartbeat_interval;
  /// The longest that the emulator delays a packet, one way.
  Seconds max_delay;
  /// A route is sought to a new contact that has not been heard after this long.
  Seconds answer_timeout;
  /// A contact that is silent for this long is asked for heartbeats.
  Seconds quiet_timeout;
  /// A contact that is silent for this long counts as missed.
  Seconds silence_timeout;
  Seconds patience;
  Seconds linger;
  /// The time over which changes are gathered before they are acted on and passed on.
  Seconds batch_interval;
  /// The shortest time between two link states of one member that differ only in their links.
  Seconds link_state_interval;

 private:
  /// Returns extra time for timeouts: a heartbeat may queue behind the largest packet, and a large
  /// team may be slow to start.
  static Seconds slack(const Conditions& network, MemberId members) {
    constexpr Seconds kPerMember{0.02};
    const double rate = network.bits_per_second;
    return 2 * (network.delay + network.jitter) + members * kPerMember +
           Seconds(rate > 0 ? kMaxPacketBytes * CHAR_BIT / rate : 0);
  }
};

}  // namespace covey::net
