#include "common/graph/join.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "common/base/errors.h"
#include "common/base/sort_unique.h"
#include "common/graph/copies.h"
#include "common/graph/partition.h"
#include "common/graph/symbol.h"

namespace covey {
namespace {

using Lists = std::vector<std::span<const Measurement>>;

bool is_odometry(const Measurement& edge) {
  return edge.kind == Measurement::Kind::kRelative &&
         std::max(edge.from, edge.to) - std::min(edge.from, edge.to) == 1;
}

void check_dimensions(std::span<const Source> sources) {
  for (const auto& [file, graph] : sources) {
    if (graph.dimension == sources[0].graph.dimension) continue;
    throw InputError(fmt::format("{}: it is {}D, but {} is {}D; a team cannot mix them", file,
                                 graph.dimension, sources[0].file, sources[0].graph.dimension));
  }
}

void check_points(std::span<const Source> sources, const PoseGraph& whole) {
  if (whole.points.empty()) return;
  for (const auto& [file, graph] : sources) {
    for (const Key key : keys_of(graph)) {
      if (is_point(graph, key) == is_point(whole, key)) continue;
      throw InputError(
          fmt::format("{}: {} is a pose here, but a point in another file", file, key));
    }
  }
}

/// Robots that each count their poses from 0 would be folded into one trajectory. It shows as a
/// file most of whose odometry is in an earlier file too, with other values.
void check_ids_are_distinct(std::span<const Source> sources) {
  constexpr std::size_t kFewestClashes = 2;
  std::map<Key, std::pair<const Source*, const Measurement*>> first_steps;
  for (const Source& source : sources) {
    std::vector<Measurement> ours;
    std::vector<Measurement> theirs;
    const Source* other = nullptr;
    for (const Measurement& edge : source.graph.measurements) {
      if (!is_odometry(edge)) continue;
      const auto [owner, step] =
          first_steps.try_emplace(std::min(edge.from, edge.to), &source, &edge).first->second;
      if (owner == &source) continue;
      ours.push_back(edge);
      theirs.push_back(*step);
      other = owner;
    }
    const std::size_t clashes = without_copies(Lists{theirs, ours}).size() - theirs.size();
    if (other == nullptr || clashes < kFewestClashes) continue;
    const auto steps = [](const Source& of) {
      return std::ranges::count_if(of.graph.measurements, is_odometry);
    };
    if (std::cmp_less_equal(2 * clashes, std::min(steps(source), steps(*other)))) continue;
    throw InputError(fmt::format(
        "{} and {} have different odometry under the same ids, such as {} to {}; no two robots of "
        "a team may use one id, so give each its own range or symbol keys",
        other->file, source.file, ours.back().from, ours.back().to));
  }
}

/// Returns the union of the sources. Every vertex is the identity, until fill_in_vertices().
PoseGraph unite(std::span<const Source> sources) {
  PoseGraph whole{.dimension = sources[0].graph.dimension};
  Lists lists;
  std::vector<Key> placed;
  for (const auto& [file, graph] : sources) {
    lists.emplace_back(graph.measurements);
    whole.fixed.insert(whole.fixed.end(), graph.fixed.begin(), graph.fixed.end());
    whole.points.insert(whole.points.end(), graph.points.begin(), graph.points.end());
    for (const Vertex& vertex : graph.vertices) placed.push_back(vertex.key);
  }
  whole.measurements = without_copies(lists);
  for (std::vector<Key>* keys : {&whole.fixed, &whole.points, &placed}) sort_unique(*keys);
  for (const Key key : placed) whole.vertices.push_back({.key = key});
  return whole;
}

/// The evidence that one source owns a vertex.
struct Claim {
  bool has_vertex = false;
  std::size_t odometry = 0;
  std::size_t edges = 0;
  std::size_t source = 0;

  auto strength() const { return std::tuple(has_vertex && edges > 0, odometry, edges, has_vertex); }
};

std::map<Key, Claim> claims_of(const PoseGraph& graph) {
  std::map<Key, Claim> claims;
  for (const Vertex& vertex : graph.vertices) claims[vertex.key].has_vertex = true;
  for (const Measurement& edge : graph.measurements) {
    for (const Key key : {edge.from, edge.to}) {
      ++claims[key].edges;
      claims[key].odometry += is_odometry(edge) ? 1 : 0;
    }
  }
  return claims;
}

/// For each vertex, the strongest claim.
std::map<Key, Claim> settle_claims(std::span<const Source> sources) {
  std::map<Key, Claim> best;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    for (auto [key, claim] : claims_of(sources[source].graph)) {
      claim.source = source;
      Claim& holder = best.try_emplace(key, claim).first->second;
      if (claim.strength() > holder.strength()) holder = claim;
    }
  }
  return best;
}

/// Maps each fixed key to a source that both fixes it and has its vertex: the key's owner if
/// possible, or else the first.
std::map<Key, std::size_t> find_fixers(std::span<const Source> sources,
                                       const std::map<Key, Claim>& claims) {
  std::map<Key, std::size_t> fixers;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    const PoseGraph& graph = sources[source].graph;
    for (const Key key : graph.fixed) {
      if (find_pose(graph.vertices, key) == nullptr) continue;
      if (!fixers.contains(key) || claims.at(key).source == source) fixers[key] = source;
    }
  }
  return fixers;
}

void fill_in_vertices(std::span<const Source> sources, const std::map<Key, Claim>& claims,
                      const std::map<Key, std::size_t>& fixers, Trajectory& vertices) {
  for (auto& [key, pose] : vertices) {
    const std::size_t source = fixers.contains(key) ? fixers.at(key) : claims.at(key).source;
    const Pose* given = find_pose(sources[source].graph.vertices, key);
    for (std::size_t i = 0; given == nullptr; ++i)
      given = find_pose(sources[i].graph.vertices, key);
    pose = *given;
  }
}

/// Returns the poses' symbols, or an empty set unless every pose has one.
std::set<Key> symbols_of(const std::vector<Key>& poses) {
  std::set<Key> symbols;
  for (const Key key : poses) {
    const std::optional<Key> base = symbol_base(key);
    if (!base) return {};
    symbols.insert(*base);
  }
  return symbols;
}

/// Returns, for each source, the main symbol among the poses that it owns.
std::vector<std::optional<Key>> main_symbols(std::size_t sources, const std::vector<Key>& poses,
                                             const std::map<Key, Claim>& claims) {
  std::vector<std::map<Key, std::size_t>> votes(sources);
  for (const Key key : poses) {
    const Claim& claim = claims.at(key);
    votes[claim.source][key & ~kIndexMask] += 1 + claim.odometry + (claim.has_vertex ? 1 : 0);
  }
  std::vector<std::optional<Key>> symbols(sources);
  for (std::size_t source = 0; source < sources; ++source) {
    const auto winner =
        std::ranges::max_element(votes[source], {}, [](const auto& vote) { return vote.second; });
    if (winner != votes[source].end()) symbols[source] = winner->first;
  }
  return symbols;
}

/// Adds one robot for each symbol to `robots`, and returns each pose's owner. `own_symbols` is
/// indexed by source.
std::vector<MemberId> robots_by_symbol(const std::vector<Key>& poses, const std::set<Key>& symbols,
                                       const std::vector<std::optional<Key>>& own_symbols,
                                       std::vector<RobotOrigin>& robots) {
  for (const Key symbol : symbols) {
    RobotOrigin& robot = robots.emplace_back(RobotOrigin{.symbol = symbol});
    if (std::ranges::count(own_symbols, symbol) != 1) continue;
    robot.source = std::ranges::find(own_symbols, symbol) - own_symbols.begin();
  }
  std::ranges::stable_sort(robots, {}, [&](const RobotOrigin& robot) {
    return robot.source.value_or(own_symbols.size());
  });
  std::map<std::optional<Key>, MemberId> owner_of;
  for (MemberId id = 0; id < robots.size(); ++id) owner_of[robots[id].symbol] = id;
  std::vector<MemberId> owners;
  owners.reserve(poses.size());
  for (const Key key : poses) owners.push_back(owner_of.at(symbol_base(key)));
  return owners;
}

/// Adds one robot for each source to `robots`, and returns each pose's owner. A source that owns no
/// pose, such as a file of loop closures, is not a robot.
std::vector<MemberId> robots_by_source(const std::vector<Key>& poses,
                                       const std::map<Key, Claim>& claims,
                                       std::vector<RobotOrigin>& robots) {
  std::map<std::size_t, MemberId> owner_of;
  for (const Key key : poses) owner_of.try_emplace(claims.at(key).source);
  for (auto& [source, id] : owner_of) {
    id = static_cast<MemberId>(robots.size());
    robots.push_back({.source = source});
  }
  std::vector<MemberId> owners;
  owners.reserve(poses.size());
  for (const Key key : poses) owners.push_back(owner_of.at(claims.at(key).source));
  return owners;
}

/// Gives each fixed key to the robot whose file fixes it, because an agent that reads its own file
/// can fix only what it owns.
std::map<Key, MemberId> owners_of(const std::map<Key, std::size_t>& fixers,
                                  const std::vector<RobotOrigin>& robots) {
  std::map<Key, MemberId> owners;
  for (const auto& [key, source] : fixers) {
    const auto robot = std::ranges::find(robots, std::optional(source), &RobotOrigin::source);
    if (robot != robots.end()) owners[key] = static_cast<MemberId>(robot - robots.begin());
  }
  return owners;
}

/// Returns a sorted fingerprint of the measurements that depends on neither ids nor direction.
std::vector<double> lengths(std::span<const Measurement> measurements) {
  std::vector<double> all;
  all.reserve(measurements.size());
  for (const Measurement& edge : measurements) {
    all.push_back(edge.relative.translation.norm() + edge.relative.rotation.trace());
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace

JoinedGraph join_sources(std::vector<Source> sources) {
  JoinedGraph joined;
  std::map<Key, Claim> claims;
  std::map<Key, std::size_t> fixers;
  if (sources.size() == 1) {
    joined.graph = std::move(sources[0].graph);
  } else {
    check_dimensions(sources);
    check_ids_are_distinct(sources);
    joined.graph = unite(sources);
    check_points(sources, joined.graph);
    claims = settle_claims(sources);
    fixers = find_fixers(sources, claims);
    fill_in_vertices(sources, claims, fixers, joined.graph.vertices);
  }

  const std::vector<Key> poses = pose_keys(joined.graph);
  const std::set<Key> symbols = symbols_of(poses);
  std::vector<MemberId> owners;
  if (symbols.size() > 1) {
    std::vector<std::optional<Key>> own_symbols;
    if (!claims.empty()) own_symbols = main_symbols(sources.size(), poses, claims);
    owners = robots_by_symbol(poses, symbols, own_symbols, joined.robots);
  } else if (!claims.empty()) {
    owners = robots_by_source(poses, claims, joined.robots);
  }
  if (joined.robots.size() > 1) {
    joined.ownership = ownership_of(joined.graph, poses, owners, owners_of(fixers, joined.robots));
  } else {
    joined.robots.clear();
  }
  return joined;
}

std::optional<std::size_t> find_whole_graph(std::span<const Source> sources) {
  constexpr double kTolerance = 1e-3;
  if (sources.size() < 3) return std::nullopt;
  const auto largest = std::ranges::max_element(
      sources, {}, [](const Source& source) { return source.graph.measurements.size(); });
  const std::vector<Measurement>& whole = largest->graph.measurements;
  Lists parts;
  for (const Source& source : sources) {
    if (&source == &*largest) continue;
    // Part of the graph cannot have all its edges.
    if (source.graph.measurements.size() == whole.size()) return std::nullopt;
    parts.emplace_back(source.graph.measurements);
  }
  const auto near = [](double a, double b) {
    return std::abs(a - b) <= kTolerance * (1 + std::abs(a));
  };
  if (!std::ranges::equal(lengths(whole), lengths(without_copies(parts)), near))
    return std::nullopt;
  return largest - sources.begin();
}

}  // namespace covey
