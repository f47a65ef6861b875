#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/base/member_id.h"

namespace covey::net {

/// Identifies one run of a member's process. It is higher after each restart; 0 means unknown.
using Incarnation = std::uint64_t;
/// Packets with an incarnation this high or higher are rejected.
inline constexpr Incarnation kLastIncarnation = Incarnation{1} << 62;

/// One incarnation of one member.
struct Participant {
  MemberId member_id = 0;
  Incarnation incarnation = 0;

  bool operator==(const Participant&) const = default;
};

/// A digest of an epoch's number and participants, so that different epochs have different ids.
using EpochId = std::uint64_t;

/// The id of the first epoch, which is the whole team in whichever incarnations first make contact.
/// It needs no agreement, and so no message.
inline constexpr EpochId kFirstEpoch = 0;

/// A period in which a fixed list of participants works together. Messages, and all state that goes
/// with them, are discarded when it ends.
struct Epoch {
  /// Rises with each epoch that a member enters. Two sides of a partition may use the same number.
  std::uint32_t number = 1;
  EpochId id = kFirstEpoch;
  /// Sorted by member id.
  std::vector<Participant> participants;

  /// Returns that member's entry, or null if it takes no part in this epoch.
  const Participant* participant(MemberId member_id) const {
    const auto found =
        std::ranges::lower_bound(participants, member_id, {}, &Participant::member_id);
    return found != participants.end() && found->member_id == member_id ? &*found : nullptr;
  }

  std::vector<MemberId> member_ids() const {
    std::vector<MemberId> ids(participants.size());
    std::ranges::transform(participants, ids.begin(), &Participant::member_id);
    return ids;
  }
};

}  // namespace covey::net
