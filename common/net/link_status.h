#pragma once

#include <optional>

#include "common/base/member_id.h"
#include "common/net/conditions.h"

namespace covey::net {

/// What a member has lately measured of its direct link to one peer.
struct LinkStatus {
  MemberId peer = 0;
  bool is_udp = false;
  std::optional<Seconds> round_trip;
  /// The share of this member's IP packets that are lost.
  std::optional<double> loss;
  /// What this member has sent in the last few seconds.
  double bits_per_second = 0;
};

}  // namespace covey::net
