#pragma once

#include <functional>
#include <vector>

#include "common/base/member_id.h"
#include "common/net/membership/timing.h"

namespace covey::net {

/// Chooses which unreachable members to try as new contacts, and when. A few each are enough to
/// connect a team, so the rounds of calls are small and ever further apart.
///
/// Every member steps through the same shuffled list of offsets from its own id. The calls to one
/// member therefore come from few others in each round, and the routes that result are short.
class ContactSearch {
 public:
  /// The timing must outlive the object.
  ContactSearch(MemberId members, MemberId self, const Timing& timing);

  /// Returns the members to call now, among those for which `is_wanted` holds.
  std::vector<MemberId> next_calls(const std::function<bool(MemberId)>& is_wanted, Seconds now);

  /// Makes the rounds frequent again. Call when every member is reachable.
  void reset() { calls_ = 0; }
  void note_stall(Seconds length) { next_round_ += length; }

 private:
  const Timing& timing_;
  /// The other members, in the order in which they are tried.
  std::vector<MemberId> order_;
  std::size_t next_ = 0;
  int calls_ = 0;
  Seconds next_round_{0};
};

}  // namespace covey::net
