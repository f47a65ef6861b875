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
using Adjacency = std::map<MemberId, std::vector<MemberId>>;

struct Tree {
  std::map<MemberId, MemberId> parent;
  int depth = 0;
  /// Whether all robots that it reaches are in the map.
  bool is_whole = true;
};

Tree breadth_first(const Adjacency& map, MemberId root) {
  Tree tree{{{root, root}}};
  for (std::vector<MemberId> level{root};; ++tree.depth) {
    std::vector<MemberId> next;
    for (const MemberId robot : level) {
      if (!map.contains(robot)) return {.is_whole = false};
      for (const MemberId other : map.at(robot)) {
        if (tree.parent.emplace(other, robot).second) next.push_back(other);
      }
    }
    if (next.empty()) return tree;
    level = std::move(next);
  }
}

/// Returns, for each robot, the depth of the breadth-first tree from it, and its id.
std::vector<std::pair<int, MemberId>> depths(const Adjacency& map) {
  std::vector<std::pair<int, MemberId>> result;
  for (const auto& [robot, neighbours] : map)
    result.emplace_back(breadth_first(map, robot).depth, robot);
  return result;
}

void write_entry(MemberId robot, const std::vector<MemberId>& neighbours,
                 v1::AdjacencyUpdate& message) {
  v1::AdjacencyUpdate::Entry& entry = *message.add_entries();
  entry.set_robot(robot);
  entry.mutable_neighbours()->Add(neighbours.begin(), neighbours.end());
}

/// Adds what the sender tells to the map, and what is new in it to `news`.
void hear_entries(Communicator& comm, MemberId sender, Adjacency& map, v1::AdjacencyUpdate& news) {
  const auto is_member = [&](MemberId robot) { return robot < comm.team().roster().size(); };
  comm.hear<v1::AdjacencyUpdate>(sender, [&](const v1::AdjacencyUpdate& message) {
    for (const v1::AdjacencyUpdate::Entry& entry : message.entries()) {
      const std::vector<MemberId> neighbours(entry.neighbours().begin(), entry.neighbours().end());
      wire::require(is_member(entry.robot()) && std::ranges::all_of(neighbours, is_member),
                    "it names an unknown robot");
      if (map.emplace(entry.robot(), neighbours).second)
        write_entry(entry.robot(), neighbours, news);
    }
  });
}

/// Returns the adjacency of the robots connected to this one. Some learn it sooner than others, but
/// all then know that the last will have it after as many hops as the group's diameter.
Adjacency learn_own_group(const LocalGraph& graph, Communicator& comm) {
  Adjacency map{{graph.member_id, {}}};
  for (const Neighbour& neighbour : graph.neighbours)
    map[graph.member_id].push_back(neighbour.member_id);
  v1::AdjacencyUpdate news;
  write_entry(graph.member_id, map[graph.member_id], news);

  int rounds = static_cast<int>(comm.team().roster().size());
  bool is_whole = false;
  for (int round = 0;; ++round) {
    if (!is_whole && breadth_first(map, graph.member_id).is_whole) {
      is_whole = true;
      rounds = std::ranges::max(depths(map)).first;
    }
    if (round >= rounds) break;
    const std::string told = std::exchange(news, {}).SerializeAsString();
    for (const Neighbour& neighbour : graph.neighbours) comm.team().send(neighbour.member_id, told);
    for (const Neighbour& neighbour : graph.neighbours)
      hear_entries(comm, neighbour.member_id, map, news);
  }
  wire::require(is_whole, "The robots disagree on who neighbours whom");
  return map;
}

TreePlace place_in_tree(const Adjacency& map, MemberId root, MemberId self) {
  TreePlace place;
  for (const auto& [robot, parent] : breadth_first(map, root).parent) {
    if (robot == self && robot != root) place.parent = parent;
    if (parent == self && robot != self) place.children.push_back(robot);
  }
  return place;
}

/// The first robot of each other group reports to robot 0, which knows whom to expect: the first
/// that it has not heard of.
void join_groups(Communicator& comm, Adjacency known, TreePlace& place) {
  Team& team = comm.team();
  v1::AdjacencyUpdate message;
  if (team.member_id() != 0) {
    for (const auto& [robot, neighbours] : known) write_entry(robot, {}, message);
    team.send(place.parent.emplace(0), message.SerializeAsString());
    return;
  }
  for (MemberId robot = 1; robot < team.roster().size(); ++robot) {
    if (known.contains(robot)) continue;
    hear_entries(comm, robot, known, message);
    place.children.push_back(robot);
  }
}

/// Colours greedily, in order of member id: a chain of robots gets two colours.
std::vector<int> colour_greedily(const Adjacency& map, MemberId robots) {
  std::vector<int> colours(robots, -1);
  for (const auto& [robot, neighbours] : map) {
    std::set<int> taken;
    for (const MemberId other : neighbours) taken.insert(colours[other]);
    for (colours[robot] = 0; taken.contains(colours[robot]);) ++colours[robot];
  }
  return colours;
}

/// Counts the colours of the whole team: another group may need more than this one.
int count_colours_as_team(Communicator& comm, int own_colour) {
  std::vector<double> users(comm.team().roster().size(), 0);
  users[own_colour] = 1;
  comm.add_up(users, Stoppable::kNo);
  return std::max(1,
                  static_cast<int>(std::ranges::count_if(users, [](double n) { return n > 0; })));
}

}  // namespace

Colouring map_team(const LocalGraph& graph, Communicator& comm, bool share_colours) {
  const MemberId robots = comm.team().roster().size();
  const Adjacency map = learn_own_group(graph, comm);
  const bool is_connected = map.size() == robots;
  const MemberId root = is_connected ? std::ranges::min(depths(map)).second : map.begin()->first;
  TreePlace place = place_in_tree(map, root, graph.member_id);
  if (!is_connected && graph.member_id == root) join_groups(comm, map, place);
  comm.add_up_along(std::move(place));

  Colouring colouring{static_cast<int>(robots), std::vector<int>(robots)};
  std::iota(colouring.of_robot.begin(), colouring.of_robot.end(), 0);
  if (!share_colours) return colouring;
  colouring.of_robot = colour_greedily(map, robots);
  colouring.colours = is_connected
                          ? std::ranges::max(colouring.of_robot) + 1
                          : count_colours_as_team(comm, colouring.of_robot[graph.member_id]);
  return colouring;
}

}  // namespace covey
