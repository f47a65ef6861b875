// What report.html is given to draw, and the yardstick for its traffic.

#include "common/report/page/sketch.h"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "common/report/central.h"
#include "common/report/page/report_page.h"
#include "common/report/page/sketch_json.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;

/// Two robots of three poses, a metre apart on the x axis. Their odometry says 1.1.
class Corridor : public testing::Test {
 protected:
  Corridor() {
    result.trajectories.resize(2);
    for (Key key = 0; key < 6; ++key) {
      result.solution.push_back({10 * key, planar_pose(key, 0, 0)});
      result.trajectories[key / 3].push_back(result.solution.back());
      if (key % 3 > 0) graph.measurements.push_back({10 * key - 10, 10 * key, ahead(1.1)});
    }
  }

  static Pose ahead(double metres) { return planar_pose(metres, 0, 0); }

  std::vector<double> before() const {
    std::vector<double> places;
    for (const Sketch::Mark& mark : sketch_of(graph, result).marks)
      places.push_back(mark.before.x());
    return places;
  }

  PoseGraph graph{.dimension = 2};
  Result result;
};

TEST_F(Corridor, StartsFromTheInputOrElseFromOdometry) {
  graph.measurements.back() = {50, 40, ahead(-1.1)};
  const auto is_chained = testing::Pointwise(testing::DoubleEq(), {0.0, 1.1, 2.2, 3.0, 4.1, 5.2});
  EXPECT_THAT(before(), is_chained);
  for (const Vertex& vertex : result.solution) graph.vertices.push_back({vertex.key});
  EXPECT_THAT(before(), is_chained);
  graph.vertices[4].pose = ahead(7);
  EXPECT_THAT(before(), ElementsAre(0, 0, 0, 0, 7, 0));

  graph = {.dimension = 2, .measurements = {{0, 50, ahead(5)}}};
  EXPECT_TRUE(json::parse(format_json(sketch_of(graph, result))).at("before").is_null());
}

TEST_F(Corridor, TellsOdometryKeptAndRejectedEdgesApart) {
  graph.measurements.push_back({20, 30, ahead(1)});
  graph.measurements.push_back({50, 0, ahead(40)});
  result.model.robust = true;
  result.ownership = Ownership({{0, 20, 0}, {30, 50, 1}});
  const json drawn = json::parse(format_json(sketch_of(graph, result)));
  EXPECT_EQ(drawn.at("poses"), json({3, 3}));
  EXPECT_EQ(drawn.at("follows"), "011011");
  EXPECT_EQ(drawn.at("kept"), json({2, 3}));
  EXPECT_EQ(drawn.at("rejected"), json({5, 0}));
}

TEST_F(Corridor, PlacesALandmarkWhereItWasFirstSeen) {
  graph.points = {15};
  graph.measurements.push_back(
      {.from = 20, .to = 15, .relative = ahead(4), .kind = Measurement::Kind::kLandmark});
  result.solution.insert(result.solution.begin() + 2, {15, ahead(6)});
  EXPECT_DOUBLE_EQ(before().at(6), 6.2);
  EXPECT_THAT(sketch_of(graph, result).kept, ElementsAre(ElementsAre(2, 6)));
}

TEST_F(Corridor, CountsTheBytesOfSolvingOnOneMachine) {
  EXPECT_THAT(central_bytes(graph, 6, {}), FieldsAre(4 * (8 + 5 * 8), 6 * 3 * 8));
  graph.dimension = 3;
  EXPECT_THAT(central_bytes(graph, 6, {.noise = Noise::kFull}),
              FieldsAre(4 * (8 + 28 * 8), 6 * 7 * 8));
  EXPECT_THAT(central_bytes(graph, 6, {.rotations_only = true}),
              FieldsAre(4 * (8 + 5 * 8), 6 * 4 * 8));
}

TEST(Sketch, IsThinnedWithEdgesStillAtTheirEndsFarFromTheOrigin) {
  constexpr double kEasting = 5e6;
  Sketch sketch{.dimension = 2, .poses = {501, 499}};
  for (int i = 0; i < 1000; ++i) {
    const Vector3 place(kEasting + 0.01 * i, 0, 0);
    sketch.marks.push_back({place, place, i != 0 && i != 501});
  }
  sketch.rejected = {{7, 993}, {8, 994}, {13, 777}, {14, 778}};
  const json drawn = json::parse(format_json(sketch, {.marks = 100, .edges = 2}));
  EXPECT_EQ(drawn.at("total"), json({{"marks", 1000}, {"kept", 0}, {"rejected", 4}}));
  EXPECT_EQ(drawn.at("poses"), json({53, 53}));
  EXPECT_EQ(drawn.at("follows"), '0' + std::string(52, '1') + '0' + std::string(52, '1'));

  std::vector<double> ends;
  const json& after = drawn.at("after");
  for (const std::size_t end : drawn.at("rejected")) {
    double units = 0;
    for (std::size_t mark = 0; mark <= end; ++mark)
      units += after.at("steps").at(2 * mark).get<double>();
    ends.push_back(units * after.at("unit").get<double>());
  }
  EXPECT_THAT(ends, testing::Pointwise(testing::DoubleNear(1e-3), {0.07, 9.93, 0.13, 7.77}));
}

TEST_F(Corridor, KeepsTheEndsOfALongTrace) {
  for (std::uint64_t i = 1; i <= 20'000; ++i) result.report.trace.push_back({.iteration = i});
  const std::string page = format_report_page(result.report, sketch_of(graph, result));
  EXPECT_THAT(page,
              testing::AllOf(HasSubstr(R"("iteration": 1,)"), HasSubstr(R"("iteration": 20000,)"),
                             HasSubstr(R"("trace_points":20000)")));
  EXPECT_LT(page.size(), 150'000);
}

}  // namespace
}  // namespace covey
