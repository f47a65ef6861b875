#pragma once

// The measurements that a live robot shares. It offers each to the other owner once it has its own
// end. The measurement counts from the first epoch in which the other's horizon, the highest key
// among its poses, has reached the far end. Both owners work that out from the same two lists,
// tallies and horizons, and so hold the same measurements to the bit. One that both offer counts
// once.

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "agent/reconcile/measurements.h"

namespace covey {

/// How far along a pair's two lists to go.
struct OfferCounts {
  std::size_t ours = 0;
  std::size_t theirs = 0;
};

/// By partner, and by rank.
using OfferCountsByPartner = std::map<MemberId, OfferCounts>;
using Horizons = std::map<MemberId, Key>;

class Offers {
 public:
  Offers(MemberId robot, const Ownership& ownership, Use use)
      : share_{.robot = robot, .ownership = ownership}, use_(use) {}

  /// The messages that offer these, by partner.
  std::map<MemberId, v1::SharedMeasurements> make(std::span<const Measurement> edges,
                                                  int dimension);

  /// Throws ProtocolError.
  void take(MemberId partner, const v1::SharedMeasurements& message);

  OfferCountsByPartner offer_counts() const;

  /// Whether the partners' offers have come that far. Throws ProtocolError if ours never will.
  bool reach(const OfferCountsByPartner& offer_counts) const;

  /// Those that count, between the robots that have a horizon.
  Measurements usable(const OfferCountsByPartner& offer_counts, const Horizons& horizons) const;

 private:
  struct Lists {
    Measurements ours;
    Measurements theirs;
  };

  /// With no graph but its dimension.
  Share share_;
  Use use_;
  std::map<MemberId, Lists> lists_;
};

}  // namespace covey
