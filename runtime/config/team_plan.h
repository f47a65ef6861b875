#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/graph/ownership.h"
#include "common/net/address.h"
#include "common/report/record.h"
#include "common/team/roster.h"
#include "runtime/config/settings.h"

namespace covey {

inline constexpr int kMaxAgents = 1000;

/// A member's keys. Either every member of a team has a public key, or none has.
struct KeyPlan {
  std::string public_key;
  /// The secret key's file. May be empty, if the member is given the path some other way.
  std::filesystem::path file;
};

struct AgentPlan {
  std::string name;
  net::Address address;
  /// The file with the agent's share. May be empty, if the agent gets its input some other way.
  std::filesystem::path input;
  KeyPlan keys;
};

/// All that the members of a team know of each other before they start: the content of team.toml.
struct TeamPlan {
  /// Distinguishes this team's messages and records from any other team's.
  std::uint64_t id = 0;
  Settings settings;
  /// The agents, indexed by member id. The server, if there is one, has the next id.
  std::vector<AgentPlan> agents;
  /// The server's address. Only the server topology uses it.
  net::Address server;
  KeyPlan server_keys;
  /// Which agent owns each pose. Only pose graphs use it.
  Ownership ownership;

  const Problem& problem() const { return problem_of(settings.problem); }
  bool has_server() const { return settings.topology == Topology::kServer; }
  MemberId members() const { return static_cast<MemberId>(agents.size()) + (has_server() ? 1 : 0); }
  const net::Address& address(MemberId member_id) const {
    return member_id < agents.size() ? agents[member_id].address : server;
  }
  net::Address& address(MemberId member_id) {
    return member_id < agents.size() ? agents[member_id].address : server;
  }

  const KeyPlan& keys(MemberId member_id) const {
    return member_id < agents.size() ? agents[member_id].keys : server_keys;
  }
  KeyPlan& keys(MemberId member_id) {
    return member_id < agents.size() ? agents[member_id].keys : server_keys;
  }
  bool has_keys() const { return !public_key(0).empty(); }
  const std::string& public_key(MemberId member_id) const { return keys(member_id).public_key; }
  const std::filesystem::path& key_file(MemberId member_id) const { return keys(member_id).file; }

  /// Returns the members' addresses, indexed by member id.
  std::vector<net::Address> addresses() const;
  /// Returns the members' public keys, indexed by member id. Empty if the team has no keys.
  std::vector<std::string> public_keys() const;

  /// Returns the named agent's member id. Throws InputError, listing the agents, if there is none.
  MemberId agent_id(std::string_view name) const;

  /// Returns the server's member id. Throws InputError in the peer topology.
  MemberId server_id() const;

  /// Returns the member that acts as the hub, or nullopt if the team has no server and its method
  /// needs no hub.
  std::optional<MemberId> hub() const;

  /// Returns the members' names, the server's included, indexed by member id.
  std::vector<std::string> member_names() const;

  /// Returns whether the emulator loses packets on any link, singly or in random bursts.
  bool emulates_loss() const;

  Roster roster() const;
  TeamIdentity identity() const;
};

/// Returns the name of an agent that has been given none: robot0, robot1 and so on.
std::string default_name(MemberId member_id);

/// Returns a team of `size` agents with default names and a random id. Addresses, inputs, keys and
/// ownership are left for the caller to fill in.
TeamPlan new_team(int size, const Settings& settings);

}  // namespace covey
