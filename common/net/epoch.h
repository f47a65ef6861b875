#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/base/rank.h"

namespace covey::net {

/// Tells the lives of a member's process apart. A later life has a higher one; 0 is unknown.
using Incarnation = std::uint64_t;
inline constexpr Incarnation kLastIncarnation = Incarnation{1} << 62;

/// One life of one member.
struct Seat {
  Rank rank = 0;
  Incarnation incarnation = 0;

  bool operator==(const Seat&) const = default;
};

using EpochId = std::uint64_t;

/// The whole team, in whichever lives first meet. It needs no agreement, and so no message.
inline constexpr EpochId kFirstEpoch = 0;

/// One setting-to-work of the team. Messages, and all state that goes with them, end with it.
struct Epoch {
  /// Rises in each member, but two sides of a partition may use the same.
  std::uint32_t number = 1;
  EpochId id = kFirstEpoch;
  /// In order of rank.
  std::vector<Seat> seats;

  /// Null if that rank takes no part.
  const Seat* seat(Rank rank) const {
    const auto found = std::ranges::lower_bound(seats, rank, {}, &Seat::rank);
    return found != seats.end() && found->rank == rank ? &*found : nullptr;
  }
};

}  // namespace covey::net
