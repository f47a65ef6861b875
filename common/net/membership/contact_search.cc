#include "common/net/membership/contact_search.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

namespace covey::net {
namespace {

constexpr std::size_t kCallsPerRound = 4;
constexpr std::size_t kCandidatesPerRound = 8;
/// The time between rounds doubles with this many calls.
constexpr double kCallsToDouble = 8;

}  // namespace

ContactSearch::ContactSearch(MemberId members, MemberId self, const Timing& timing)
    : timing_(timing) {
  // Unlike std::shuffle, this gives the same order with every standard library.
  std::minstd_rand random(members);
  for (MemberId offset = 1; offset < members; ++offset) {
    order_.push_back((self + offset) % members);
    std::swap(order_.back(), order_[random() % order_.size()]);
  }
}

std::vector<MemberId> ContactSearch::next_calls(const std::function<bool(MemberId)>& is_wanted,
                                                Seconds now) {
  std::vector<MemberId> calls;
  if (now < next_round_) return calls;
  const std::size_t candidates = std::min(order_.size(), kCandidatesPerRound);
  for (std::size_t tried = 0; tried < candidates && calls.size() < kCallsPerRound; ++tried) {
    if (is_wanted(order_[next_])) calls.push_back(order_[next_]);
    next_ = (next_ + 1) % order_.size();
  }
  const Seconds shortest = timing_.heartbeat_interval + 4 * timing_.link_state_interval;
  next_round_ = now + std::min(shortest * std::exp2(calls_ / kCallsToDouble), timing_.patience);
  calls_ += static_cast<int>(calls.size());
  return calls;
}

}  // namespace covey::net
