#pragma once

#include <algorithm>
#include <climits>

#include "common/net/conditions.h"
#include "common/net/envelope.h"

namespace covey::net {

/// How long a team waits for a member that is missing.
struct Waits {
  /// From naming it to going on without it.
  Seconds patience{15};
  /// From having a result without it to giving up hope of its return.
  Seconds linger{90};
  /// If not, one whose process has ended is not waited for at all.
  bool restarts = true;
};

/// The times of the membership protocol. They all follow from the patience, and stretch with what
/// is known to slow the network.
struct Timing {
  Timing(const Waits& waits, const Conditions& network, Rank members)
      : restarts(waits.restarts),
        heartbeat(std::min(waits.patience / 10, Seconds(1))),
        crossing(network.delay + network.jitter),
        suspicion(waits.patience / 3 + slack(network, members)),
        patience(waits.patience + 2 * slack(network, members)),
        linger(waits.linger) {}

  /// Time for a question and its answer.
  Seconds moment() const { return heartbeat / 4 + 2 * crossing; }

  bool restarts;
  /// The longest that a contact goes without a packet.
  Seconds heartbeat;
  /// The longest that the emulator delays one.
  Seconds crossing;
  /// A contact that is silent for this long is not heard.
  Seconds suspicion;
  Seconds patience;
  Seconds linger;

 private:
  /// A heartbeat may queue behind the largest packet, and a large team be slow to start.
  static Seconds slack(const Conditions& network, Rank members) {
    constexpr Seconds kPerMember{0.02};
    const double rate = network.bits_per_second;
    return 2 * (network.delay + network.jitter) + members * kPerMember +
           Seconds(rate > 0 ? kMaxPacketBytes * CHAR_BIT / rate : 0);
  }
};

}  // namespace covey::net
