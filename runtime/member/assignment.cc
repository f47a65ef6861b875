#include "runtime/member/assignment.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "common/base/hash.h"
#include "common/graph/subgraph.h"

namespace covey {

Assignment restricted_to(const Assignment& whole, const std::vector<MemberId>& member_ids) {
  Assignment part = whole;
  if (member_ids.size() == whole.plan.members()) return part;
  const auto renumbered = [&](MemberId id) {
    return static_cast<MemberId>(std::ranges::lower_bound(member_ids, id) - member_ids.begin());
  };
  TeamPlan& plan = part.plan;
  plan.agents.clear();
  plan.settings.topology = Topology::kPeer;
  for (const MemberId id : member_ids) {
    if (id < whole.plan.agents.size()) {
      plan.agents.push_back(whole.plan.agents[id]);
    } else {
      plan.settings.topology = Topology::kServer;
    }
  }
  std::vector<KeyRange> ranges;
  for (const auto& [first, last, owner] : whole.plan.ownership.ranges()) {
    if (std::ranges::binary_search(member_ids, owner))
      ranges.push_back({first, last, renumbered(owner)});
  }
  plan.ownership = Ownership(std::move(ranges));
  part.member_id = renumbered(whole.member_id);
  const auto is_owned = [&](Key key) { return plan.ownership.owner(key).has_value(); };
  part.share = {part.member_id, subgraph(whole.share.graph, is_owned), plan.ownership};
  return part;
}

net::SharedConfig::List shared_config_of(const TeamPlan& plan) {
  net::SharedConfig::List config;
  for (const auto& [name, value] : list_settings_to_digest(plan.settings)) {
    if (find_setting(name)->scope != SettingScope::kTeam) continue;
    const std::string text = to_text(value);
    const bool is_a_file = text.find('\n') != std::string::npos;
    config.emplace_back(name, is_a_file ? fmt::format("the text {:016x}", hash_of(text)) : text);
  }
  config.emplace_back("the list of agents",
                      fmt::format("{}", fmt::join(plan.roster().agents, ", ")));
  std::uint64_t owners = 0;
  for (const auto& [first, last, owner] : plan.ownership.ranges()) {
    owners += hash_of(fmt::format("{}-{} {}", first, last, owner));
  }
  config.emplace_back("the digest of the agents' poses", fmt::format("{:016x}", owners));
  return config;
}

}  // namespace covey
