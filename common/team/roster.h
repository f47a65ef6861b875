#pragma once

#include <string>
#include <vector>

#include "common/base/rank.h"

namespace covey {

/// Who works together in one epoch. A change of members or measurements begins a new epoch.
struct Roster {
  /// The agents' names, by rank.
  std::vector<std::string> agents;
  /// Whether a server process, ranked after the agents, plays the hub.
  bool has_server = false;

  Rank size() const { return static_cast<Rank>(agents.size()); }

  /// Without a server the agents elect the lowest rank among them. Each can work that out from the
  /// roster, so the election costs no message.
  Rank hub() const { return has_server ? size() : 0; }

  std::string name(Rank rank) const { return rank < size() ? agents[rank] : "server"; }
};

}  // namespace covey
