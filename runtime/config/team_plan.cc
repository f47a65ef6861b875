#include "runtime/config/team_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <random>
#include <utility>

#include "common/base/errors.h"

namespace covey {

std::vector<net::Address> TeamPlan::addresses() const {
  std::vector<net::Address> all(members());
  for (MemberId member_id = 0; member_id < members(); ++member_id)
    all[member_id] = address(member_id);
  return all;
}

std::vector<std::string> TeamPlan::public_keys() const {
  std::vector<std::string> all(has_keys() ? members() : 0);
  for (MemberId member_id = 0; member_id < all.size(); ++member_id)
    all[member_id] = public_key(member_id);
  return all;
}

MemberId TeamPlan::agent_id(std::string_view name) const {
  const auto found = std::ranges::find(agents, name, &AgentPlan::name);
  if (found == agents.end()) {
    throw InputError(fmt::format("--name is '{}', but must be one of the team's agents: {}", name,
                                 fmt::join(roster().agents, ", ")));
  }
  return static_cast<MemberId>(found - agents.begin());
}

MemberId TeamPlan::server_id() const {
  if (!has_server()) {
    throw InputError("this team has the peer topology, and needs no server; start only its agents");
  }
  return static_cast<MemberId>(agents.size());
}

std::optional<MemberId> TeamPlan::hub() const {
  if (!has_server() && !problem().needs_hub(settings)) return std::nullopt;
  return roster().hub();
}

Roster TeamPlan::roster() const {
  Roster roster{.has_server = has_server()};
  for (const AgentPlan& agent : agents) roster.agents.push_back(agent.name);
  return roster;
}

std::vector<std::string> TeamPlan::member_names() const {
  std::vector<std::string> names = roster().agents;
  if (has_server()) names.emplace_back(kServerName);
  return names;
}

bool TeamPlan::emulates_loss() const {
  const std::vector<std::string> names = member_names();
  for (const std::string& from : names) {
    for (const std::string& to : names) {
      if (from == to) continue;
      const net::Conditions link = settings.profile.link(settings.network, from, to);
      if (link.drop > 0 || link.burst > net::Seconds::zero()) return true;
    }
  }
  return false;
}

TeamIdentity TeamPlan::identity() const {
  const Roster team = roster();
  std::vector<NamedSetting> recorded = list_settings(settings);
  std::erase_if(recorded, [](const NamedSetting& listed) {
    return find_setting(listed.name)->scope == SettingScope::kProcess;
  });
  return {.id = fmt::format("{:016x}", id),
          .agents = team.agents,
          .has_server = team.has_server,
          .hub = hub(),
          .settings = std::move(recorded)};
}

std::string default_name(MemberId member_id) { return fmt::format("robot{}", member_id); }

TeamPlan new_team(int size, const Settings& settings) {
  std::random_device entropy;
  TeamPlan plan{.id = std::uniform_int_distribution<std::uint64_t>()(entropy),
                .settings = settings};
  for (MemberId member_id = 0; std::cmp_less(member_id, size); ++member_id) {
    plan.agents.push_back({.name = default_name(member_id)});
  }
  return plan;
}

}  // namespace covey
