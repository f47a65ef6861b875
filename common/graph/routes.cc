#include "common/graph/routes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// A point of the lattice, in metres.
using Cell = std::array<int, 3>;

struct CellHash {
  std::size_t operator()(const Cell& cell) const {
    constexpr std::size_t kPrime = 1'000'003;
    return (cell[2] * kPrime + cell[1]) * kPrime + cell[0];
  }
};

/// The latest pose at each cell.
using Visits = std::unordered_map<Cell, Key, CellHash>;

constexpr std::array<Cell, 6> kDirections{
    {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};

/// Metres between a city's crossings.
constexpr int kBlockLength = 5;
constexpr int kCityLevels = 3;
/// A city grows with its walk, so that a street is driven about this often at any size.
constexpr double kVisitsPerStreet = 2;

Cell step(const Cell& cell, const Cell& direction, int length = 1) {
  return {cell[0] + length * direction[0], cell[1] + length * direction[1],
          cell[2] + length * direction[2]};
}

/// Returns the pose at `cell` whose x axis is along `direction`.
Pose pose_facing(const Cell& cell, const Cell& direction) {
  Pose pose = planar_pose(cell[0], cell[1], std::atan2(direction[1], direction[0]));
  pose.translation.z() = cell[2];
  pose.rotation *= exp_rotation({0, -direction[2] * std::numbers::pi / 2, 0});
  return pose;
}

/// The side of the smallest square or cube with at least `count` cells.
int side_for(int count, int dimension) {
  int side = 1;
  while (side * side * (dimension == 3 ? side : 1) < count) ++side;
  return side;
}

/// Returns cell `index` of the lawn-mower path through a box of `side`, by rows and then by layers.
Cell mown_cell(int index, int side) {
  const auto there_and_back = [side](int i) {
    return i / side % 2 == 0 ? i % side : side - 1 - i % side;
  };
  return {there_and_back(index), there_and_back(index / side), index / (side * side)};
}

int pose_count(const MissionOptions& options) { return options.robots * options.poses_per_robot; }

/// Adds a pose that odometry joins to the one before.
Key drive_to(MissionRoute& route, const Pose& pose) {
  const Key key = route.poses.size();
  route.poses.push_back(pose);
  route.parents.push_back(key == 0 ? 0 : key - 1);
  return key;
}

/// The pose that a robot starting at `corner` is sure to see, which keeps the team connected: the
/// nearest to its left or, in the first column, behind it.
Key first_contact(const Cell& corner, const Visits& visits) {
  const Cell direction = corner[0] > 0 ? Cell{-1, 0, 0} : Cell{0, -1, 0};
  Cell cell = step(corner, direction);
  while (!visits.contains(cell)) cell = step(cell, direction);
  return visits.at(cell);
}

/// Returns a random direction that stays in the city and is not a U-turn.
Cell choose_street(const Cell& crossing, const Cell& arrival, const Cell& far_corner,
                   Random& random) {
  while (true) {
    const Cell& direction = kDirections[random.below(kDirections.size())];
    const Cell next = step(crossing, direction, kBlockLength);
    const auto inside = [&](int axis) { return next[axis] >= 0 && next[axis] <= far_corner[axis]; };
    if (inside(0) && inside(1) && inside(2) && step(direction, arrival) != Cell{}) return direction;
  }
}

}  // namespace

MissionRoute grid_route(const MissionOptions& options, Random& random) {
  const int side = side_for(options.poses_per_robot, options.dimension);
  const int columns = side_for(options.robots, 2);
  const int depth = std::min(side, (options.poses_per_robot + side - 1) / side);
  MissionRoute route;
  Visits visits;
  for (int robot = 0; robot < options.robots; ++robot) {
    const Cell corner{robot % columns * side, robot / columns * depth, 0};
    for (int i = 0; i < options.poses_per_robot; ++i) {
      const Cell local = mown_cell(i, side);
      const Cell cell = step(corner, local);
      Cell ahead = step(mown_cell(i + 1, side), local, -1);
      if (options.dimension == 2 && ahead[2] != 0) ahead = kDirections[0];  // The path ends here.
      const Key key = drive_to(route, pose_facing(cell, ahead));
      if (i == 0 && robot > 0) route.parents[key] = first_contact(cell, visits);
      for (const Cell& direction : kDirections) {
        const auto seen = visits.find(step(cell, direction));
        if (seen == visits.end() || seen->second == route.parents[key]) continue;
        if (random.chance(options.loop_probability)) route.loops.emplace_back(seen->second, key);
      }
      visits.emplace(cell, key);
    }
  }
  return route;
}

MissionRoute city_route(const MissionOptions& options, Random& random) {
  const int levels = options.dimension == 3 ? kCityLevels : 1;
  const double streets = pose_count(options) / (kBlockLength * kVisitsPerStreet);
  const int blocks = side_for(static_cast<int>(streets / (options.dimension * levels)), 2);
  const Cell far_corner = step({}, {blocks, blocks, levels - 1}, kBlockLength);
  MissionRoute route;
  Visits visits;
  Cell cell{};
  Cell direction = kDirections[0];
  for (int i = 0; i < pose_count(options); ++i) {
    if (i > 0 && i % kBlockLength == 0)
      direction = choose_street(cell, direction, far_corner, random);
    const Key key = drive_to(route, pose_facing(cell, direction));
    const auto [visit, is_first] = visits.try_emplace(cell, key);
    if (!is_first && random.chance(options.loop_probability)) {
      route.loops.emplace_back(visit->second, key);
    }
    visit->second = key;
    cell = step(cell, direction);
  }
  return route;
}

MissionRoute cycle_route(const MissionOptions& options) {
  const int count = pose_count(options);
  const double radius = count / (2 * std::numbers::pi);
  MissionRoute route;
  for (int i = 0; i < count; ++i) {
    const double angle = i / radius;
    Pose pose = planar_pose(radius * std::sin(angle), radius * (1 - std::cos(angle)), angle);
    // In space the ring rises and falls twice, and the robot rolls once about its path.
    if (options.dimension == 3) {
      pose.translation.z() = radius / 4 * std::sin(2 * angle);
      pose.rotation *= exp_rotation({angle, 0, 0});
    }
    drive_to(route, pose);
  }
  route.loops.emplace_back(0, count - 1);
  return route;
}

}  // namespace covey
