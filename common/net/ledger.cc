#include "common/net/ledger.h"

#include <algorithm>

namespace covey::net {

Phase Ledger::phase_named(std::string_view name) {
  const auto phase = static_cast<Phase>(std::ranges::find(names_, name) - names_.begin());
  if (phase == names_.size()) names_.emplace_back(name);
  return phase;
}

TrafficRow& Ledger::row(Phase phase, MemberId peer) {
  const auto [entry, is_new] = rows_.try_emplace({phase, peer});
  if (is_new) entry->second = {.phase = names_.at(phase), .peer = peer};
  return entry->second;
}

Traffic Ledger::traffic() const {
  Traffic traffic{.rejected = rejected_};
  for (const auto& [key, row] : rows_) traffic.rows.push_back(row);
  return traffic;
}

}  // namespace covey::net
