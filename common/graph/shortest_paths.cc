#include "common/graph/shortest_paths.h"

#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace covey {

ShortestPaths::ShortestPaths(int nodes, std::span<const Link> links)
    : first_exit_(nodes + 1, 0),
      exits_(2 * links.size()),
      distance_(nodes, std::numeric_limits<double>::infinity()),
      last_link_(nodes, -1) {
  for (const Link& link : links) {
    ++first_exit_[link.a];
    ++first_exit_[link.b];
  }
  std::partial_sum(first_exit_.begin(), first_exit_.end(), first_exit_.begin());
  for (int index = 0; index < std::ssize(links); ++index) {
    const Link& link = links[index];
    exits_[--first_exit_[link.a]] = {{link.b, index}, link.length};
    exits_[--first_exit_[link.b]] = {{link.a, index}, link.length};
  }
}

std::vector<ShortestPaths::Arrival> ShortestPaths::add_source(int source) {
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
  frontier.emplace(distance_[source] = 0, source);
  last_link_[source] = -1;

  std::vector<Arrival> arrivals;
  while (!frontier.empty()) {
    const auto [distance, node] = frontier.top();
    frontier.pop();
    if (distance > distance_[node]) continue;
    arrivals.push_back({node, last_link_[node]});
    for (int k = first_exit_[node]; k < first_exit_[node + 1]; ++k) {
      const auto& [to, length] = exits_[k];
      if (distance + length >= distance_[to.node]) continue;
      frontier.emplace(distance_[to.node] = distance + length, to.node);
      last_link_[to.node] = to.link;
    }
  }
  return arrivals;
}

}  // namespace covey
