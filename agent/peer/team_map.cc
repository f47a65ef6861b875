#include "agent/peer/team_map.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "covey/v1/peers.pb.h"

namespace covey {
namespace {

/// Each robot's neighbours.
using Adjacency = std::map<Rank, std::vector<Rank>>;

struct Tree {
  std::map<Rank, Rank> parent;
  int depth = 0;
  /// Whether all robots that it reaches are in the map.
  bool is_whole = true;
};

Tree breadth_first(const Adjacency& map, Rank root) {
  Tree tree{{{root, root}}};
  for (std::vector<Rank> level{root};; ++tree.depth) {
    std::vector<Rank> next;
    for (const Rank robot : level) {
      if (!map.contains(robot)) return {.is_whole = false};
      for (const Rank other : map.at(robot)) {
        if (tree.parent.emplace(other, robot).second) next.push_back(other);
      }
    }
    if (next.empty()) return tree;
    level = std::move(next);
  }
}

/// The depth of the tree from each robot, and that robot.
std::vector<std::pair<int, Rank>> depths(const Adjacency& map) {
  std::vector<std::pair<int, Rank>> result;
  for (const auto& [robot, neighbours] : map)
    result.emplace_back(breadth_first(map, robot).depth, robot);
  return result;
}

void write_entry(Rank robot, const std::vector<Rank>& neighbours, v1::Acquaintances& message) {
  v1::Acquaintances::Entry& entry = *message.add_entries();
  entry.set_robot(robot);
  entry.mutable_neighbours()->Assign(neighbours.begin(), neighbours.end());
}

/// Adds what the sender tells to the map, and what is new in it to `news`.
void hear_entries(Radio& radio, Rank sender, Adjacency& map, v1::Acquaintances& news) {
  const auto is_member = [&](Rank robot) { return robot < radio.team().roster().size(); };
  radio.hear<v1::Acquaintances>(sender, [&](const v1::Acquaintances& message) {
    for (const v1::Acquaintances::Entry& entry : message.entries()) {
      const std::vector<Rank> neighbours(entry.neighbours().begin(), entry.neighbours().end());
      wire::require(is_member(entry.robot()) && std::ranges::all_of(neighbours, is_member),
                    "it names an unknown robot");
      if (map.emplace(entry.robot(), neighbours).second)
        write_entry(entry.robot(), neighbours, news);
    }
  });
}

/// Some know it all sooner than others, but all then know that the last will after as many rounds
/// as the group is wide.
Adjacency learn_own_group(const LocalGraph& graph, Radio& radio) {
  Adjacency map{{graph.rank, {}}};
  for (const Neighbour& neighbour : graph.neighbours) map[graph.rank].push_back(neighbour.rank);
  v1::Acquaintances news;
  write_entry(graph.rank, map[graph.rank], news);

  int rounds = static_cast<int>(radio.team().roster().size());
  bool is_whole = false;
  for (int round = 0;; ++round) {
    if (!is_whole && breadth_first(map, graph.rank).is_whole) {
      is_whole = true;
      rounds = std::ranges::max(depths(map)).first;
    }
    if (round >= rounds) break;
    const std::string told = std::exchange(news, {}).SerializeAsString();
    for (const Neighbour& neighbour : graph.neighbours) radio.team().send(neighbour.rank, told);
    for (const Neighbour& neighbour : graph.neighbours)
      hear_entries(radio, neighbour.rank, map, news);
  }
  wire::require(is_whole, "The robots disagree on who neighbours whom");
  return map;
}

TreePlace place_in_tree(const Adjacency& map, Rank root, Rank self) {
  TreePlace place;
  for (const auto& [robot, parent] : breadth_first(map, root).parent) {
    if (robot == self && robot != root) place.parent = parent;
    if (parent == self && robot != self) place.children.push_back(robot);
  }
  return place;
}

/// The first robot of each other group reports to robot 0, which knows whom to expect: the first
/// that it has not heard of.
void join_groups(Radio& radio, Adjacency known, TreePlace& place) {
  Team& team = radio.team();
  v1::Acquaintances message;
  if (team.rank() != 0) {
    for (const auto& [robot, neighbours] : known) write_entry(robot, {}, message);
    team.send(place.parent.emplace(0), message.SerializeAsString());
    return;
  }
  for (Rank robot = 1; robot < team.roster().size(); ++robot) {
    if (known.contains(robot)) continue;
    hear_entries(radio, robot, known, message);
    place.children.push_back(robot);
  }
}

/// Greedy, in order of rank: a chain of robots gets two colours.
std::vector<int> colour_greedily(const Adjacency& map, Rank robots) {
  std::vector<int> colours(robots, -1);
  for (const auto& [robot, neighbours] : map) {
    std::set<int> taken;
    for (const Rank other : neighbours) taken.insert(colours[other]);
    for (colours[robot] = 0; taken.contains(colours[robot]);) ++colours[robot];
  }
  return colours;
}

/// Another group may need more colours than this one.
int count_colours_as_team(Radio& radio, int own_colour) {
  std::vector<double> users(radio.team().roster().size(), 0);
  users[own_colour] = 1;
  radio.add_up(users, Stoppable::kNo);
  return std::max(1,
                  static_cast<int>(std::ranges::count_if(users, [](double n) { return n > 0; })));
}

}  // namespace

Colouring map_team(const LocalGraph& graph, Radio& radio, bool share_colours) {
  const Rank robots = radio.team().roster().size();
  const Adjacency map = learn_own_group(graph, radio);
  const bool is_connected = map.size() == robots;
  const Rank root = is_connected ? std::ranges::min(depths(map)).second : map.begin()->first;
  TreePlace place = place_in_tree(map, root, graph.rank);
  if (!is_connected && graph.rank == root) join_groups(radio, map, place);
  radio.add_up_along(std::move(place));

  Colouring colouring{static_cast<int>(robots), std::vector<int>(robots)};
  std::iota(colouring.of_robot.begin(), colouring.of_robot.end(), 0);
  if (!share_colours) return colouring;
  colouring.of_robot = colour_greedily(map, robots);
  colouring.colours = is_connected ? std::ranges::max(colouring.of_robot) + 1
                                   : count_colours_as_team(radio, colouring.of_robot[graph.rank]);
  return colouring;
}

}  // namespace covey
