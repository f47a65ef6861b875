#include "deploy/assignment.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "common/base/hash.h"
#include "common/graph/subgraph.h"

namespace covey {

Assignment among(const Assignment& whole, const std::vector<Rank>& ranks) {
  Assignment part = whole;
  if (ranks.size() == whole.plan.members()) return part;
  const auto renumbered = [&](Rank rank) {
    return static_cast<Rank>(std::ranges::lower_bound(ranks, rank) - ranks.begin());
  };
  TeamPlan& plan = part.plan;
  plan.agents.clear();
  plan.settings.topology = Topology::kPeer;
  for (const Rank rank : ranks) {
    if (rank < whole.plan.agents.size()) {
      plan.agents.push_back(whole.plan.agents[rank]);
    } else {
      plan.settings.topology = Topology::kServer;
    }
  }
  std::vector<KeyRange> ranges;
  for (const auto& [first, last, owner] : whole.plan.ownership.ranges()) {
    if (std::ranges::binary_search(ranks, owner))
      ranges.push_back({first, last, renumbered(owner)});
  }
  plan.ownership = Ownership(std::move(ranges));
  part.rank = renumbered(whole.rank);
  const auto is_owned = [&](Key key) { return plan.ownership.owner(key).has_value(); };
  part.share = {part.rank, subgraph(whole.share.graph, is_owned), plan.ownership};
  return part;
}

net::Terms::List terms_of(const TeamPlan& plan) {
  net::Terms::List terms;
  for (const auto& [name, value] : list_settings(plan.settings)) {
    const std::string text = to_text(value);
    const bool is_a_file = text.find('\n') != std::string::npos;
    terms.emplace_back(name, is_a_file ? fmt::format("the text {:016x}", hash_of(text)) : text);
  }
  terms.emplace_back("the list of agents",
                     fmt::format("{}", fmt::join(plan.roster().agents, ", ")));
  std::uint64_t owners = 0;
  for (const auto& [first, last, owner] : plan.ownership.ranges()) {
    owners += hash_of(fmt::format("{}-{} {}", first, last, owner));
  }
  terms.emplace_back("the digest of the agents' poses", fmt::format("{:016x}", owners));
  return terms;
}

}  // namespace covey
