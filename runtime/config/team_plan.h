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
  /// Holds the secret key. May be empty, if the member is told some other way.
  std::filesystem::path file;
};

struct AgentPlan {
  std::string name;
  net::Address address;
  /// Its share of the graph. May be empty, if the agent is told some other way.
  std::filesystem::path input;
  KeyPlan keys;
};

/// All that the members of a team know of each other before they start: the content of team.toml.
struct TeamPlan {
  /// Tells this team's messages and records from any other's.
  std::uint64_t id = 0;
  Settings settings;
  /// By rank.
  std::vector<AgentPlan> agents;
  /// Used in the server topology.
  net::Address server;
  KeyPlan server_keys;
  /// Of a graph's poses.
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

  /// By rank. Without keys, the second is empty.
  std::vector<net::Address> addresses() const;
  std::vector<std::string> public_keys() const;

  /// Throws InputError, listing the agents, if none has that name.
  MemberId agent_id(std::string_view name) const;

  /// Throws InputError in the peer topology.
  MemberId server_id() const;

  /// Who plays the hub. Nobody does among peers that need only their neighbours.
  std::optional<MemberId> hub() const;

  /// By rank, the server included.
  std::vector<std::string> member_names() const;

  Roster roster() const;
  TeamIdentity identity() const;
};

/// robot0, robot1, ...
std::string default_name(MemberId member_id);

/// Returns a team of `size` agents with default names and a random id. Addresses, inputs, keys and
/// ownership are left for the caller to fill in.
TeamPlan new_team(int size, const Settings& settings);

}  // namespace covey
