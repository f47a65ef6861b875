#include "common/net/blackouts.h"

#include <algorithm>
#include <cmath>

namespace covey::net {

bool Blackouts::is_blacked_out(const Conditions& conditions, Seconds now) {
  const auto is_on = [now](const Outage& outage) {
    return now >= outage.start &&
           std::fmod((now - outage.start).count(), outage.period.count()) < outage.length.count();
  };
  if (std::ranges::any_of(conditions.outages, is_on)) return true;
  if (conditions.burst == Seconds::zero()) return false;
  while (spell_end_ <= now) {
    is_in_burst_ = !is_in_burst_;
    spell_end_ += (is_in_burst_ ? conditions.burst : conditions.calm) *
                  std::exponential_distribution()(random_);
  }
  return is_in_burst_;
}

}  // namespace covey::net
