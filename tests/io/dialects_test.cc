#include <zlib.h>

#include <cmath>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "common/geometry/rotation.h"
#include "common/graph/cost.h"
#include "common/graph/random.h"
#include "common/graph/symbol.h"
#include "common/graph/weights.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/io/graph_builder.h"
#include "common/io/graph_file.h"
#include "common/io/text.h"
#include "tests/support/data.h"
#include "tests/support/expect.h"
#include "tests/support/poses.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kIdentity21 = " 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1\n";
constexpr const char* kHeader =
    "robot_src,pose_src,robot_dst,pose_dst,qx,qy,qz,qw,tx,ty,tz,kappa,tau,is_known_inlier,weight\n";

PoseGraph parse_dialect(const std::string& bytes, const ReadOptions& options = {}) {
  return parse_graph(decode_text(bytes, "f"), "f", options);
}

Measurement only_edge(const std::string& bytes, const ReadOptions& options = {}) {
  const PoseGraph graph = parse_dialect(bytes, options);
  EXPECT_EQ(graph.measurements.size(), 1);
  return graph.measurements.at(0);
}

void expect_refusals(const std::vector<std::pair<std::string, std::string>>& cases,
                     const ReadOptions& options = {}) {
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { parse_dialect(bad.first, options); }, is_refused_with(bad.second))
        << bad.first;
  }
}

void expect_round_trip(const PoseGraph& graph, const ReadOptions& options = {}) {
  const PoseGraph again = parse_dialect(format_g2o(graph), options);
  EXPECT_EQ(again.points, graph.points);
  EXPECT_EQ(again.fixed, graph.fixed);
  EXPECT_LT(distance(again.vertices, graph.vertices), 1e-14);
  EXPECT_TRUE(std::ranges::equal(again.measurements, graph.measurements, [](auto& a, auto& b) {
    return a.kind == b.kind && a.from == b.from && a.to == b.to && a.kappa == b.kappa &&
           a.tau == b.tau && a.information == b.information &&
           distance(a.relative, b.relative) < 1e-14;
  }));
}

std::string gzip(const std::string& text, int repeats = 1) {
  const TempDir folder;
  gzFile file = gzopen((folder / "f").c_str(), "wb1");
  for (int i = 0; i < repeats; ++i) gzwrite(file, text.data(), text.size());
  gzclose(file);
  return read_file(folder / "f");
}

PoseGraph read_graph(const std::filesystem::path& path, const ReadOptions& options = {}) {
  return parse_graph(read_text(path), path.string(), options);
}

TEST(Priors, PlanarPriorsAndLandmarksCostWhatTheirErrorsDo) {
  const PoseGraph graph = parse_dialect(
      "VERTEX_SE2 0 1 0 1.5707963267948966\nVERTEX_XY 7 1 3\nFIX 7\n"
      "EDGE_SE2_XY 0 7 2 0 4 0 4\n"
      "EDGE_PRIOR_SE2 0 1 2 0 3 0 0 3 0 5\n"
      "EDGE_PRIOR_SE2_XY 0 4 0 2 0 2\n");
  EXPECT_THAT(graph.points, ElementsAre(7));
  // Seen at 2 but 3 ahead; 2 off and a quarter turn, whose chord squared is 4; 3 off.
  EXPECT_THAT(edge_costs(graph, graph.vertices),
              testing::Pointwise(testing::DoubleNear(1e-12), {4.0, 3 * 4 + 5 * 4.0, 2 * 9.0}));
  expect_round_trip(graph);
}

/// g2o's error: the translation, and the vector part of the quaternion.
double chi_squared(const Pose& error, const Information& information) {
  const Quaternion q = to_quaternion(error.rotation);
  Twist twist;
  twist << error.translation, q[0], q[1], q[2];
  return twist.dot(unpack(information, 3) * twist);
}

TEST(Priors, AnOffsetIsFoldedInWithoutChangingTheError) {
  const std::string matrix = " 9 1 0 0 1 0 5 1 0 0 1 2 0 0 0 30 2 0 20 1 10\n";
  const PoseGraph graph = parse_dialect("EDGE_SE3_PRIOR 0 4 1 2 3 0 0 0.6 0.8" + matrix +
                                        "EDGE_SE3_TRACKXYZ 0 1 4 1 0 2 9 1 0 5 1 2\n"
                                        "EDGE_SE3_PRIORXYZ 0 1 2 3 1 0 0 1 0 1\n"
                                        "PARAMS_SE3OFFSET 4 0.5 -1 2 0.1 0.7 0.1 0.7\n");
  const Pose body_from_sensor{from_quaternion({0.1, 0.7, 0.1, 0.7}), {0.5, -1, 2}};
  const Measurement raw = only_edge("EDGE_SE3:QUAT 0 1 1 2 3 0 0 0.6 0.8" + matrix);
  Random random(1);
  Twist nudge;
  for (double& entry : nudge) entry = random.uniform(-1e-5, 1e-5);
  const Pose body = raw.relative * exp_twist(nudge) * inverse(body_from_sensor);

  const Measurement& prior = graph.measurements[0];
  EXPECT_NEAR(chi_squared(between(prior.relative, body), prior.information) /
                  chi_squared(between(raw.relative, body * body_from_sensor), raw.information),
              1, 1e-4);

  const Measurement& landmark = graph.measurements[1];
  const Pose point{.translation = {4, -2, 1}};
  const Vector3 by_sensor = between(body * body_from_sensor, point).translation - Vector3(1, 0, 2);
  const Vector3 by_body = between(body, point).translation - landmark.relative.translation;
  EXPECT_NEAR(chi_squared({.translation = by_body}, landmark.information),
              chi_squared({.translation = by_sensor}, raw.information), 1e-10);
  EXPECT_EQ(landmark.kappa, 0);
  expect_round_trip(graph);
}

TEST(Priors, FaultsAreNamed) {
  const std::string offset = "PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1\n";
  expect_refusals({
      {"EDGE_SE3_TRACKXYZ 0 1 4 1 0 2 1 0 0 1 0 1", "f:1: no PARAMS_SE3OFFSET line"},
      {offset + "PARAMS_SE3OFFSET 0 1 0 0 0 0 0 1", "f:2: the offset 0 has another value"},
      {"EDGE_SE2_XY 0 1 0 0 1 0 1\nVERTEX_SE2 1 0 0 0", "f:2: 1 is a pose here, but a point on"},
      {"PARAMS_SE3OFFSET 0 1e30 0 0 0 0 0 1\nEDGE_SE3_TRACKXYZ 0 1 0 1e30 0 0 1 0 0 1 0 1",
       "f:2: with its offset, the measurement is out of range"},
      {"EDGE_SE2_XY 1 1 0 0 1 0 1", "f:1: 1 is a pose here"},
      {"FIX 0\nFIX 1\nVERTEX_SE2 0 0 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1",
       "f:2: FIX names pose 1, but no vertex says where it is"},
  });
}

TEST(Matrices, ASingularOneNeedsFullNoiseUnlessItsBlocksAreDefinite) {
  const Measurement coupled = only_edge("EDGE_SE2 0 1 1 0 0 4 0 2 4 0 1");
  EXPECT_EQ(std::pair(coupled.kappa, coupled.tau), std::pair(1.0, 4.0));
  for (const std::string matrix : {"1 1 0 1 0 1", "1 0 0 1 0 0", "0 0 0 0 0 1",
                                   "1 1e-18 0 -1e-17 0 1", "0.3333 0.4714 0 0.6667 0 0"}) {
    const std::string line = "EDGE_SE2 0 1 1 0 0 " + matrix;
    expect_refusals({{line, "--noise full"}}, {.skip_bad_lines = true});
    const PoseGraph graph = parse_dialect(line, {.use = Use::kWholeMatrix});
    EXPECT_GT(std::min(graph.measurements[0].kappa, graph.measurements[0].tau), 0) << matrix;
    expect_round_trip(graph, {.use = Use::kAny});
  }
  expect_refusals({{"EDGE_SE2 0 1 1 0 0 1 0 5 1 0 1", "f:1: the information matrix is indefinite"},
                   {"EDGE_SE2 0 1 1 0 0 1 2 0 1 0 1", "f:1: the translation block"},
                   {"EDGE_SE2 0 1 1 0 0 0 0 0 0 0 0", "f:1: the information matrix is all zeros"}},
                  {.use = Use::kWholeMatrix});
}

TEST(Matrices, AMissingOneNeedsItsFlag) {
  expect_refusals({{"EDGE_SE2 0 1 1 0 0", "--default-information"}}, {.skip_bad_lines = true});
  EXPECT_EQ(only_edge("EDGE_SE2 0 1 1 0 0", {.default_information = 3}).information,
            (Information{3, 0, 0, 3, 0, 3}));
}

TEST(BadLines, AreSkippedOnlyOnRequestAndNeverSilently) {
  const std::string text =
      "0410268 0.75\nVERTEX_SE2 5 0 0 0 9\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nFIX 0 x\n"
      "EDGE_SE2 1 2 nan 0 0 1 0 0 1 0 1\nEDGE_SE2 1 2 0 0 0 1 2 0 1 0 1\n";
  expect_refusals({{text, "f:1: unknown tag '0410268'; --skip-bad-lines"}});
  Warnings warnings;
  const PoseGraph graph = parse_graph(text, "f", {.skip_bad_lines = true}, &warnings);
  EXPECT_THAT(keys_of(graph), ElementsAre(0, 1));
  EXPECT_TRUE(graph.fixed.empty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("skipped 5 bad lines, starting with f:1: unknown")));
  expect_refusals({{text + "VERTEX3 9 0 0 0 0 0 0", "f:7: VERTEX3 is 3D"},
                   {"ply\nformat ascii 1.0", "f:1: unknown tag 'ply', and no other line"}},
                  {.skip_bad_lines = true});
}

TEST(Toro, TellsTheOrderOfTheEntries) {
  const Information expected{9, 1, 2, 8, -1, 7};
  EXPECT_EQ(only_edge("EDGE2 1 0 1 0 0 9 1 8 7 2 -1\nEQUIV 1 0").information, expected);
  EXPECT_EQ(only_edge("EDGE2 1 0 1 0 0 9 1 2 8 -1 7").information, expected);
  const std::string either = "EDGE2 1 0 1 0 0 9 0 2 3 1 1.5";
  expect_refusals({{either, "--toro-order"}});
  EXPECT_EQ(only_edge(either, {.toro_order = ToroOrder::kToro}).kappa, 3);
  EXPECT_EQ(only_edge(either, {.toro_order = ToroOrder::kG2o}).kappa, 1.5);
  // One order holds for the whole file.
  EXPECT_EQ(parse_dialect(either + "\nEDGE2 1 2 1 0 0 1 0 1 1 0 0").measurements[0].kappa, 3);
}

TEST(Toro, TurnsByRollThenPitchThenYaw) {
  const Measurement edge = only_edge("EDGE3 0 1 1 2 3 1.5707963267948966 0 1.5707963267948966");
  Matrix3 expected;
  expected << 0, 0, 1, 1, 0, 0, 0, 1, 0;
  EXPECT_LT(distance(edge.relative, {expected, {1, 2, 3}}), 1e-15);
  EXPECT_EQ(edge.information, only_edge("EDGE3 0 1 0 0 0 0 0 0"s + kIdentity21).information);
  EXPECT_NEAR(parse_dialect("VERTEX3 4 0 0 0 0 0.5 0").vertices[0].pose.rotation(0, 2),
              std::sin(0.5), 1e-15);
}

TEST(DpgoCsv, IsReadByItsHeaderHoweverItWasSaved) {
  for (const std::string& text : {
           kHeader + "1,5,0,7,0,0,0.6,0.8,1.5,2,3,0.3,0.7,0,0.25\n"s,
           "sep=;\nTau;kappa;robot_src;pose_src;robot_dst;pose_dst;tx;ty;tz;qw;qx;qy;qz;\n;;;\n"
           "0,7;0,3;1;5;0;7;1,5;2;3;0,8;0;0;0,6;\n"s,
           kHeader + std::string(kHeader) + R"("1", 5,0,7,0,0,"0,6",0.8,1.5,2,3,0.3,0.7,"a,b",)" +
               "x",
       }) {
    const Measurement edge = only_edge(text);
    EXPECT_EQ(edge.from, symbol_key('b', 5));
    EXPECT_EQ(edge.to, symbol_key('a', 7));
    EXPECT_LT(distance(edge.relative, {from_quaternion({0, 0, 3, 4}), {1.5, 2, 3}}), 1e-15);
    EXPECT_EQ(std::pair(edge.kappa, edge.tau), std::pair(0.3, 0.7));
    expect_round_trip(parse_dialect(text));
  }
  expect_refusals({
      {"robot_src,pose_src\n", "f:1: the header has no column 'robot_dst'"},
      {kHeader + "1,5,0,7,0,0,0,1,1,5,2,3,1,1,0,1"s,
       "f:2: the row has 16 cells, but the header 15"},
      {kHeader + "1,5,0,7,0,0,0,1,,2,3,1,1,0,1"s, "f:2: tx is '', not a number"},
      {kHeader + "1,5,0,7,0,0,0,1,1,2,3,-1,1,0,1"s, "f:2: kappa and tau must be positive"},
      {kHeader + "999,5,0,7,0,0,0,1,1,2,3,1,1,0,1"s, "f:2: pose 5 of robot 999 is past"},
      {"title\n"s + kHeader, "f:1: this line comes before the header"},
  });
}

TEST(EpipolarGeometries, GiveRotationsAloneAndOnlyToRotationAveraging) {
  const std::string line = "663 672 0 -1 0 1 0 0 0 0 1 0.6 0.8 0\n";
  const ReadOptions rotations{.use = Use::kRotations};
  const Measurement edge = only_edge(line, rotations);
  EXPECT_LT(distance(edge.relative, planar_pose(0, 0, std::numbers::pi / 2)), 1e-15);
  EXPECT_EQ(std::pair(edge.kappa, edge.tau), std::pair(1.0, 0.0));
  expect_round_trip(parse_dialect(line, rotations), rotations);
  expect_refusals({{line, "use covey rotations"},
                   {format_g2o(parse_dialect(line, rotations)), "use covey rotations"}});
  expect_refusals({{line + "1 2 0 1 0 1 0 0 0 0 1 0 0 1", "f:2: the nine entries"}}, rotations);
}

TEST(Text, ACommaIsADecimalPointUnlessItMayGroupThousands) {
  EXPECT_EQ(only_edge("EDGE_SE2 0 1 1,000 -0,25 0 2,5e1 0 0 25 0 1").relative.translation,
            Vector3(1, -0.25, 0));
  EXPECT_EQ(only_edge("EDGE_SE2 0 1 0,125 0.5 0 1 0 0 1 0 1").relative.translation.x(), 0.125);
  expect_refusals({{"EDGE_SE2 0 1 0.5 0 0 1,000 0 0 1 0 1", "f:1: '1,000' is ambiguous"},
                   {"VERTEX_SE2 0 1,000.5 0 0", "'1,000.5' is not a number"},
                   {"VERTEX_SE2 0 1, 0, 0", "'1,' is not a number"}});
}

TEST(Text, GzipIsUnpackedWithinReason) {
  const std::string packed = gzip("EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\r\n");
  EXPECT_EQ(parse_dialect(packed + packed).measurements.size(), 2);
  expect_refusals({{packed.substr(0, packed.size() - 1), "f: it is compressed, but damaged"},
                   {packed + "junk", "f: it is compressed, but damaged"}});
  const std::string bomb = gzip(std::string(1 << 20, '\n'), 65);
  EXPECT_THAT([&] { parse_dialect(bomb); }, is_refused_with("f: it unpacks to more than 64 MiB"));
}

TEST(Limits, TooManyLinesOrBytesAreRefusedUnread) {
  EXPECT_THAT([] { parse_graph(std::string(kMaxLines + 1, '\n'), "f"); },
              is_refused_with("f: it has more than 20000000 lines"));
  const TempDir folder;
  std::filesystem::resize_file(folder.write("sparse", ""), kMaxFileBytes + 1);
  EXPECT_THAT([&] { read_graph(folder / "sparse"); }, is_refused_with("larger than 1 GiB"));
}

TEST(RealDialects, ReadAndSurviveWriting) {
  COVEY_SKIP_WITHOUT_DATA();
  const ReadOptions options{.use = Use::kRotations, .default_information = 1};
  for (const auto& [name, edges] :
       std::vector<std::pair<std::string, std::size_t>>{{"landmarks-priors-2d.g2o", 3},
                                                        {"landmarks-priors-3d.g2o", 3},
                                                        {"toro-w100.graph", 300},
                                                        {"off-diagonal.txt", 1},
                                                        {"madrid-EGs.txt", 23784}}) {
    const PoseGraph graph = read_graph(data_path("dialects/" + name), options);
    EXPECT_EQ(graph.measurements.size(), edges) << name;
    expect_round_trip(graph, options);
  }
}

}  // namespace
}  // namespace covey
