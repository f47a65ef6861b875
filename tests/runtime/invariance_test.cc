// However a graph is written down and dealt out among files, its optimum is the same.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <sstream>

#include "common/graph/generate.h"
#include "common/graph/symbol.h"
#include "common/io/g2o.h"
#include "common/io/team_input.h"
#include "runtime/launch/in_process.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

constexpr int kRobots = 3;
constexpr Key kPoses = 8;

using Files = std::array<PoseGraph, kRobots>;

Key renamed(Key key, Key style) {
  if (style % 3 == 0) return symbol_key('a' + key / kPoses, key % kPoses);
  // An odd factor permutes all 64-bit numbers.
  return style % 3 == 1 ? key * (style | 1U) : key;
}

/// An edge between robots goes to either's file or to both; any other may stray into a third.
Files deal(const PoseGraph& graph, std::mt19937_64& random) {
  const Key style = random();
  Files files;
  for (PoseGraph& file : files) file.dimension = graph.dimension;
  for (const auto& [key, pose] : graph.vertices) {
    files[key / kPoses].vertices.push_back({renamed(key, style), pose});
  }
  for (Measurement edge : graph.measurements) {
    const Key first = random() % 8 == 0 ? random() % kRobots : edge.from / kPoses;
    const Key second = edge.to / kPoses;
    edge.from = renamed(edge.from, style);
    edge.to = renamed(edge.to, style);
    const Key choice = first == second ? 0 : random() % 3;
    if (choice != 1) files[first].measurements.push_back(edge);
    if (choice != 0) files[second].measurements.push_back(edge);
  }
  return files;
}

std::string shuffled_lines(const std::string& text, std::mt19937_64& random) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line + '\n');
  std::ranges::shuffle(lines, random);
  std::string joined;
  for (const std::string& line : lines) joined += line;
  return joined;
}

TEST(Invariance, ShufflingLinesRenamingIdsAndMovingEdgesLeaveTheOptimum) {
  EXPECT_TRUE(rc::check([](std::uint16_t seed, bool is_planar) {
    const PoseGraph graph = generate_mission({.dimension = is_planar ? 2 : 3,
                                              .robots = kRobots,
                                              .poses_per_robot = kPoses,
                                              .loop_probability = 0.7,
                                              .seed = seed})
                                .graph;
    std::mt19937_64 random(seed);
    const TempDir folder;
    int robot = 0;
    for (const PoseGraph& file : deal(graph, random)) {
      folder.write(fmt::format("{}.g2o", robot++), shuffled_lines(format_g2o(file), random));
    }
    const TeamInput input = read_team_input({folder.path()});
    RC_ASSERT(input.robots.size() == std::size_t{kRobots});
    RC_ASSERT(input.graph.measurements.size() == graph.measurements.size());
    const Report dealt = solve_in_process(input.graph, kRobots).report;
    const double optimum = solve_in_process(graph, 1).report.cost;
    RC_ASSERT(dealt.outcome.status == Status::kCertified);
    RC_ASSERT(std::abs(dealt.cost - optimum) <= 1e-5 * optimum + 1e-12);
  }));
}

}  // namespace
}  // namespace covey
