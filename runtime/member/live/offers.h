#pragma once

// How two live robots agree on the measurements between them. A robot offers (sends) each one to
// the other owner once it has the pose at its own end. The measurement counts from the first update
// in which the other's horizon, the highest key among its poses, has reached the far end. Both
// owners work that out from the same two lists, offer counts and horizons, and so hold the same
// measurements to the bit. A measurement that both offer counts once.

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "agent/reconcile/measurements.h"

namespace covey {

/// How many measurements this robot has offered one partner, and how many that partner has offered
/// it.
struct OfferCounts {
  std::size_t ours = 0;
  std::size_t theirs = 0;
};

/// The offer counts for each partner, by the partner's member id.
using OfferCountsByPartner = std::map<MemberId, OfferCounts>;
/// The highest key among each robot's poses, by member id.
using Horizons = std::map<MemberId, Key>;

/// The inter-robot measurements that this robot and each partner have offered each other, in order.
class Offers {
 public:
  Offers(MemberId robot, const Ownership& ownership, Use use)
      : share_{.robot = robot, .ownership = ownership}, use_(use) {}

  /// Records `edges` as offered, and returns the message to send to each partner.
  std::map<MemberId, v1::SharedMeasurements> make(std::span<const Measurement> edges,
                                                  int dimension);

  /// Records the measurements that `partner` offers. Throws ProtocolError if they are not valid.
  void take(MemberId partner, const v1::SharedMeasurements& message);

  OfferCountsByPartner offer_counts() const;

  /// Returns whether all the partners' offers that `offer_counts` counts have arrived. Throws
  /// ProtocolError if it counts offers that this robot never made.
  bool reach(const OfferCountsByPartner& offer_counts) const;

  /// Returns the measurements that count in an update: those within `offer_counts` whose far end is
  /// within its owner's horizon. Robots that are not in `horizons` are left out.
  Measurements usable(const OfferCountsByPartner& offer_counts, const Horizons& horizons) const;

 private:
  struct Lists {
    Measurements ours;
    Measurements theirs;
  };

  /// This robot's id, the ownership and the dimension, for decoding. Its graph is otherwise empty.
  Share share_;
  Use use_;
  std::map<MemberId, Lists> lists_;
};

}  // namespace covey
