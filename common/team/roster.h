#pragma once

#include <string>
#include <vector>

#include "common/base/member_id.h"

namespace covey {

/// The members that work together in one epoch: the agents, and perhaps a server.
struct Roster {
  /// The agents' names, by member id.
  std::vector<std::string> agents;
  /// Whether a server process acts as the hub. Its member id follows the agents'.
  bool has_server = false;

  /// Returns the number of agents, without the server.
  MemberId size() const { return static_cast<MemberId>(agents.size()); }

  /// Returns the hub's member id: the server's, or else the lowest agent's. Each member can work
  /// that out from the roster, so the election costs no message.
  MemberId hub() const { return has_server ? size() : 0; }

  std::string name(MemberId member_id) const {
    return member_id < size() ? agents[member_id] : "server";
  }
};

}  // namespace covey
