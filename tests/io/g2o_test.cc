#include "common/io/g2o.h"

#include <rapidcheck.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "common/graph/components.h"
#include "common/graph/cost.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/graph/random.h"
#include "common/io/text.h"
#include "tests/support/data.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;

constexpr const char* kClean =
    "VERTEX_SE2 1 0 0 0\n"
    "VERTEX_SE2 2 1.5 -2 0.25\n"
    "FIX 2\n"
    "EDGE_SE2 2 1 1 0 0.5 2 1 0 2 0 7\n";

PoseGraph parse(const std::string& bytes) { return parse_g2o(decode_text(bytes, "f"), "f"); }

std::string utf16(std::u16string_view text, std::endian order) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(order == std::endian::big ? unit >> 8 : unit);
    bytes += static_cast<char>(order == std::endian::big ? unit : unit >> 8);
  }
  return bytes;
}

bool same_edge(const Measurement& a, const Measurement& b, double tolerance) {
  return a.from == b.from && a.to == b.to && distance(a.relative, b.relative) <= tolerance &&
         a.information == b.information && std::abs(a.kappa - b.kappa) <= tolerance * a.kappa &&
         std::abs(a.tau - b.tau) <= tolerance * a.tau;
}

bool same_graph(const PoseGraph& a, const PoseGraph& b, double tolerance = 0) {
  const auto same = [&](const auto& x, const auto& y) { return same_edge(x, y, tolerance); };
  return a.dimension == b.dimension && a.fixed == b.fixed &&
         distance(a.vertices, b.vertices) <= tolerance &&
         std::ranges::equal(a.measurements, b.measurements, same);
}

TEST(G2o, ReadsAPlanarGraph) {
  const PoseGraph graph = parse(kClean);
  EXPECT_EQ(graph.dimension, 2);
  EXPECT_EQ(distance(graph.vertices, {{1, Pose{}}, {2, planar_pose(1.5, -2, 0.25)}}), 0);
  EXPECT_THAT(graph.fixed, ElementsAre(2));
  ASSERT_EQ(graph.measurements.size(), 1);
  EXPECT_TRUE(same_edge(graph.measurements[0],
                        {2, 1, planar_pose(1, 0, 0.5), 7, 1.5, {2, 1, 0, 2, 0, 7}}, 1e-15));
}

TEST(G2o, ReadsASpatialEdgeWithLargeIdsAndAnUnnormalisedQuaternion) {
  // The coupling of 99 makes the whole matrix indefinite, as in some published graphs.
  const PoseGraph graph = parse(
      "PARAMS_SE3OFFSET 0 1 2 3 0 0 0 1\n"
      "EDGE_SE3:QUAT 18446744073709551615 6989586621679009793 1 2 0 0 0 5 5 "
      "1 0 0 99 0 0 2 0 0 0 0 2 0 0 0 8 0 0 8 0 4");
  EXPECT_EQ(graph.dimension, 3);
  EXPECT_THAT(keys_of(graph), ElementsAre(6989586621679009793U, 18446744073709551615U));
  const Measurement& edge = graph.measurements.at(0);
  EXPECT_LT(distance(edge.relative, planar_pose(1, 2, std::acos(0))), 1e-15);
  EXPECT_DOUBLE_EQ(edge.tau, 1.5);
  EXPECT_DOUBLE_EQ(edge.kappa, 3);
}

TEST(G2o, KeepsRepeatedAndSelfEdgesEachWithItsOwnMatrix) {
  const PoseGraph graph = parse(
      "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n"
      "EDGE_SE2 1 1 0 0 0 1 0 0 1 0 10\nEDGE_SE2 1 0 1 0 0 1 0 0 1 0 1\n");
  const auto kappa = [](double value) { return testing::Field(&Measurement::kappa, value); };
  EXPECT_THAT(graph.measurements, ElementsAre(kappa(1), kappa(1), kappa(10), kappa(1)));
}

TEST(G2o, SeveralPosesMayBeFixed) {
  EXPECT_THAT(parse("VERTEX_SE2 1 0 0 0\nVERTEX_SE2 2 0 0 0\nFIX 2 1\nFIX 1").fixed,
              ElementsAre(1, 2));
}

TEST(G2o, EverySpellingGivesTheSameGraph) {
  const std::string clean = kClean;
  const std::u16string wide(clean.begin(), clean.end());
  const std::vector<std::string> spellings{
      "\xEF\xBB\xBF" + clean + "\xEF\xBB\xBF# a second file",
      utf16(wide, std::endian::little),
      utf16(wide, std::endian::big),
      utf16(u"\uFEFF# caf\u00E9 \U0001F916\r\n" + wide, std::endian::little),
      utf16(u"\uFEFF" + wide, std::endian::big),
      "% note\n// note\nVERTEX_SE2\xC2\xA0"
      "2 1,5 \xE2\x88\x92"
      "2 0,25\n" +
          clean + "\x1A",
      "# caf\xE9\n\n \t\n" + clean + clean.substr(0, clean.find("EDGE")),
      "edge_se2\t2 1  +1 -0 5e-1 2. 1 .0 2 0 0.7E+1 # odometry\r\n"s +
          " Fix 2.0\rVertex_SE2 002 1.50 -2 0.25\t\r\nVERTEX_SE2 1 0 0 0"};
  for (const std::string& bytes : spellings) {
    EXPECT_TRUE(same_graph(parse(bytes), parse(kClean))) << testing::PrintToString(bytes);
  }
}

TEST(G2o, ABadLineIsNamedWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"VERTEX_CAM 3 0 0", "unknown tag 'VERTEX_CAM'"},
      {"0410268 0.7588833", "unknown tag '0410268'"},
      {"\x1B[2J", R"(unknown tag '\x1B[2J')"},
      {"VERTEX_SE2", "VERTEX_SE2 needs 4 values, but has 0"},
      {"VERTEX_SE2 3 0 0 0 0", "VERTEX_SE2 needs 4 values, but has 5"},
      {"EDGE_SE2 1 2 0 0 0", "EDGE_SE2 needs 11 values, but has 5"},
      {"EDGE_SE2 1 2 0 0 0 2 1 0 2 0 7 1", "EDGE_SE2 needs 11 values, but has 12"},
      {"VERTEX_SE2 -3 0 0 0", "'-3' is not an id"},
      {"VERTEX_SE2 6989586621679009792.0 0 0 0", "'6989586621679009792.0' is not an id"},
      {"VERTEX_SE2 3.5 0 0", "'3.5' is not an id"},
      {"VERTEX_SE2 18446744073709551616 0 0 0", "'18446744073709551616' is not an id"},
      {"VERTEX_SE2 3 1-2 0", "'1-2' is not a number"},
      {"VERTEX_SE2 3 +-2 0 0", "'+-2' is not a number"},
      {"VERTEX_SE2 3 + 0 0", "'+' is not a number"},
      {"VERTEX_SE2 3 1,5,0 0 0", "'1,5,0' is not a number: a comma may stand only for"},
      {"VERTEX_SE2 3 nan 0 0", "'nan' is not a finite number"},
      {"VERTEX_SE2 3 0 -inf 0", "'-inf' is not a finite number"},
      {"VERTEX_SE2 3 1e200 0 0", "'1e200' is out of range"},
      {"VERTEX_SE2 3 1e999 0 0", "'1e999' is out of range"},
      {"VERTEX_SE2 1 0 0 1", "pose 1 has another value on line 1"},
      {"VERTEX_SE3:QUAT 3 0 0 0 0 0 0 1", "VERTEX_SE3:QUAT is 3D, but line 1 is 2D"},
      {"PARAMS_SE3OFFSET 0 0 0 0 0 0 0 0", "the quaternion is zero"},
      {"EDGE_SE2 1 2 0 0 0 1 2 0 1 0 1", "the translation block of the information matrix is not"},
      {"EDGE_SE2 1 2 0 0 0 1 0 0 1 0 0", "the rotation block of the information matrix is not"},
      {"EDGE_SE2 1 2 0 0 0 1 0 0 1 0 1e-99", "the rotation block of the information matrix is too"},
      {"FIX", "FIX needs 1 value, but has 0"},
      {"FIX 9", "FIX names pose 9, which no vertex or edge has"},
      {"\0\1\2"s, "a zero byte"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { parse(kClean + "\r\n"s + bad.first); },
                is_refused_with("f:6: " + bad.second));
  }
}

TEST(G2o, ABadFileIsNamedWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "f: it has no vertices and no edges"},
      {"# nothing\n\n", "f: it has no vertices and no edges"},
      {"\x1F\x8B\x08", "f: it is compressed"},
      {"\xFF\xFEV", "f: it starts as UTF-16"},
      {"EDGE_SE2 0 1 0 0 0", "f:1: EDGE_SE2 needs 11 values"},
      {"EDGE_SE3:QUAT 0 1 0 0 0 0 0 0 1 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 2 1 0 1",
       "f:1: the rotation block of the information matrix is not positive definite"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { parse(bad.first); }, is_refused_with(bad.second));
  }
}

TEST(G2o, WritesTheSolutionThenTheEdgesThenFix) {
  PoseGraph graph = parse("EDGE_SE2 2 1 1 0 0 2 1 0 2 0 7\nFIX 2");
  graph.measurements.push_back({.from = 1, .to = 2, .kappa = 3, .tau = 4});
  EXPECT_EQ(format_g2o(graph, {{1, planar_pose(0.1 + 0.2, -1e-7, 0)}, {2, Pose{}}}),
            "VERTEX_SE2 1 0.30000000000000004 -1e-07 0\nVERTEX_SE2 2 0 0 0\n"
            "EDGE_SE2 2 1 1 0 0 2 1 0 2 0 7\nEDGE_SE2 1 2 0 0 0 4 0 0 4 0 3\nFIX 2\n");
}

TEST(G2o, BothCopiesOfASharedEdgeReadBackAlikeToTheBit) {
  for (const int dimension : {2, 3}) {
    const PoseGraph graph = generate_mission({.dimension = dimension, .robots = 2}).graph;
    std::vector<PoseGraph> copies;
    for (const Share& share : make_shares(graph, cut_into_runs(graph, 2), 2)) {
      PoseGraph& copy = copies.emplace_back(parse(format_g2o(share.graph)));
      copy.vertices.clear();
      std::erase_if(copy.measurements, [&](const Measurement& edge) {
        return share.ownership.owner(edge.from) == share.ownership.owner(edge.to);
      });
    }
    EXPECT_FALSE(copies[0].measurements.empty());
    EXPECT_TRUE(same_graph(copies[0], copies[1]));
  }
}

PoseGraph random_graph(const std::vector<Key>& keys, int dimension, Random& random) {
  PoseGraph graph{.dimension = dimension, .fixed = {keys.back()}};
  const auto magnitude = [&] { return std::pow(10, random.uniform(-12, 12)); };
  Measurement edge;
  for (const Key key : keys) {
    if (random.chance(0.8)) graph.vertices.push_back({key, random.pose(dimension, magnitude())});
    if (random.chance(0.5)) {
      edge.kappa = magnitude();
      edge.tau = magnitude();
    }
    edge.from = key;
    edge.to = keys[random.below(keys.size())];
    edge.relative = random.pose(dimension, magnitude());
    edge.information = isotropic_information(edge.kappa, edge.tau, dimension);
    graph.measurements.push_back(edge);
  }
  return graph;
}

TEST(G2o, AnyGraphSurvivesWritingAndReading) {
  EXPECT_TRUE(rc::check([](std::set<Key> keys, Key seed, bool is_planar) {
    keys.insert(seed);
    Random random(seed);
    const PoseGraph graph = random_graph({keys.begin(), keys.end()}, is_planar ? 2 : 3, random);
    RC_ASSERT(same_graph(parse(format_g2o(graph)), graph, 1e-14));
  }));
}

TEST(G2o, ADamagedFileIsRefusedOrHasAFiniteCost) {
  const std::string clean = format_g2o(generate_mission({.robots = 1, .poses_per_robot = 3}).graph);
  EXPECT_TRUE(rc::check([&](Key seed, const std::string& junk) {
    Random random(seed);
    std::string text = clean;
    text.replace(random.below(text.size()), seed % 8, junk.substr(0, 2));
    try {
      const PoseGraph graph = parse(text);
      RC_ASSERT(std::isfinite(cost(graph, graph.vertices)));
    } catch (const InputError& error) {
      RC_ASSERT(std::string(error.what()).starts_with("f:") ||
                std::string(error.what()).starts_with("the estimate has no pose"));
    }
  }));
}

TEST(RealG2o, EveryBenchmarkLoadsAndSurvivesWriting) {
  COVEY_SKIP_WITHOUT_DATA();
  ASSERT_EQ(benchmarks().size(), 13);
  for (const Benchmark& benchmark : benchmarks()) {
    const PoseGraph graph = read_g2o(benchmark.path());
    EXPECT_EQ(keys_of(graph).size(), benchmark.poses) << benchmark;
    EXPECT_TRUE(same_graph(parse(format_g2o(graph)), graph, 1e-14)) << benchmark;
  }
}

TEST(RealG2o, DialectsLoad) {
  COVEY_SKIP_WITHOUT_DATA();
  const PoseGraph ordered = read_g2o(data_path("dialects/ordered.g2o"));
  const PoseGraph unordered = read_g2o(data_path("dialects/unordered.g2o"));
  EXPECT_EQ(connected_components(ordered).count, 4);
  EXPECT_NEAR(cost(unordered, unordered.vertices) / cost(ordered, ordered.vertices), 1, 1e-12);
  EXPECT_EQ(keys_of(read_g2o(data_path("dialects/rtabmap.g2o"))).front(), 1);
}

TEST(RealG2o, FaultsAreFound) {
  COVEY_SKIP_WITHOUT_DATA();
  EXPECT_THAT([] { read_g2o(data_path("teams/stray-line/1.g2o")); },
              is_refused_with("1.g2o:16: unknown tag"));
  EXPECT_THAT([] { read_g2o(data_path("dialects/no-information.g2o")); },
              is_refused_with("needs 30 values, but has 9"));
}

}  // namespace
}  // namespace covey
