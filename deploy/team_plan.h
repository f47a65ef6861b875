#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/graph/ownership.h"
#include "common/graph/pose_graph.h"
#include "common/graph/share.h"
#include "common/net/address.h"
#include "common/report/record.h"
#include "common/scene/scene.h"
#include "common/team/roster.h"
#include "deploy/settings.h"

namespace covey {

inline constexpr int kMostAgents = 1000;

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

  bool adjusts_a_scene() const { return settings.problem == ProblemKind::kBundle; }
  bool has_server() const { return settings.topology == Topology::kServer; }
  Rank members() const { return static_cast<Rank>(agents.size()) + (has_server() ? 1 : 0); }
  const net::Address& address(Rank rank) const {
    return rank < agents.size() ? agents[rank].address : server;
  }
  net::Address& address(Rank rank) { return rank < agents.size() ? agents[rank].address : server; }

  const KeyPlan& keys(Rank rank) const {
    return rank < agents.size() ? agents[rank].keys : server_keys;
  }
  KeyPlan& keys(Rank rank) { return rank < agents.size() ? agents[rank].keys : server_keys; }
  bool has_keys() const { return !public_key(0).empty(); }
  const std::string& public_key(Rank rank) const { return keys(rank).public_key; }
  const std::filesystem::path& key_file(Rank rank) const { return keys(rank).file; }

  /// By rank. Without keys, the second is empty.
  std::vector<net::Address> addresses() const;
  std::vector<std::string> public_keys() const;

  /// Throws InputError, listing the agents, if none has that name.
  Rank agent_rank(std::string_view name) const;

  /// Throws InputError in the peer topology.
  Rank server_rank() const;

  /// Who plays the hub. Nobody does among peers that need only their neighbours.
  std::optional<Rank> hub() const;

  /// By rank, the server included.
  std::vector<std::string> member_names() const;

  Roster roster() const;
  TeamIdentity identity() const;
};

/// robot0, robot1, ...
std::string default_name(Rank rank);

/// A new team whose agents each take a part of the graph's poses. It has no addresses or inputs
/// yet. Throws InputError if the graph does not suit the number of agents or the settings.
TeamPlan plan_team(const PoseGraph& graph, std::optional<int> agents, const Settings& settings);

/// The same for a scene, whose agents each take a run of its frames.
TeamPlan plan_team(const Scene& scene, std::optional<int> agents, const Settings& settings);

/// Each agent's input as text, by rank.
std::vector<std::string> format_shares(const PoseGraph& graph, const TeamPlan& plan);
std::vector<std::string> format_shares(const Scene& scene, const TeamPlan& plan);

/// What the agent of that rank is to solve, given its input. Throws InputError, naming `file`, if
/// the input does not fit the plan.
Share own_share(PoseGraph input, std::string_view file, const TeamPlan& plan, Rank rank);

}  // namespace covey
