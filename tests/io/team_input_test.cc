#include "common/io/team_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <tuple>
#include <vector>

#include "common/graph/partition.h"
#include "common/graph/symbol.h"
#include "tests/support/data.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string edge(Key from, Key to, double x = 1) {
  return fmt::format("EDGE_SE2 {} {} {} 0 0 1 0 0 1 0 1\n", from, to, x);
}

/// Odometry from `first` to `first + 3`.
std::string walk(Key first, double step = 1) {
  return edge(first, first + 1, step) + edge(first + 1, first + 2, step) +
         edge(first + 2, first + 3, step);
}

std::vector<MemberId> owners(const TeamInput& input, const std::vector<Key>& keys) {
  std::vector<MemberId> member_ids;
  member_ids.reserve(keys.size());
  for (const Key key : keys) member_ids.push_back(input.ownership.owner(key).value_or(99));
  return member_ids;
}

constexpr Key kA = symbol_key('a', 0);
constexpr Key kB = symbol_key('b', 0);

TEST(TeamInput, CopiesCountOnceAndRepeatsAllCount) {
  const TempDir folder;
  folder.write("0.g2o", walk(0) + edge(1, 11, 5) + edge(1, 11, 5) + edge(2, 12, 7) + edge(0, 10));
  folder.write("1.g2o", walk(10) + edge(1, 11, 5.0001) + edge(12, 2, -7) + edge(12, 2, -7) +
                            edge(0, 10, 1.1) + edge(3, 13));
  const TeamInput input = read_team_input({folder.path()});
  std::vector<std::tuple<Key, Key, double>> shared;
  for (const Measurement& seen : input.graph.measurements) {
    if (seen.from / 10 == seen.to / 10) continue;
    shared.emplace_back(seen.from, seen.to, seen.relative.translation.x());
  }
  EXPECT_EQ(
      shared,
      (decltype(shared){
          {1, 11, 5}, {1, 11, 5}, {2, 12, 7}, {0, 10, 1}, {12, 2, -7}, {0, 10, 1.1}, {3, 13, 1}}));
  EXPECT_THAT(owners(input, {0, 3, 10, 13}), ElementsAre(0, 0, 1, 1));
}

TEST(TeamInput, AVertexIsItsOwnersAndAPointBelongsToOneThatSeesIt) {
  const TempDir folder;
  const std::string sighting = " 5 1 1 1 0 1\n";
  folder.write("x.g2o", walk(0) + edge(3, 10) + "VERTEX_SE2 10 9 0 0\n");
  folder.write("y.g2o", walk(10) + "VERTEX_SE2 10 4 0 0\nEDGE_SE2_XY 11" + sighting);
  folder.write("z.g2o", walk(20) + "EDGE_SE2_XY 21" + sighting);
  folder.write("loops.g2o", edge(1, 21));
  const TeamInput input = read_team_input({folder.path()});
  EXPECT_THAT(input.robots, ElementsAre("x", "y", "z"));
  EXPECT_THAT(owners(input, {3, 10, 5, 21}), ElementsAre(0, 1, 1, 2));
  EXPECT_EQ(pose_at(input.graph.vertices, 10).translation.x(), 4);
  EXPECT_THAT(make_shares(input.graph, input.ownership, 3)[2].graph.points, ElementsAre(5));
}

TEST(TeamInput, PriorsThatDifferAllCountFarFromTheOrigin) {
  const TempDir folder;
  const auto gps = [](double x) {
    return fmt::format("EDGE_PRIOR_SE2_XY 0 {} 4600000 1 0 1\n", 500'000 + x);
  };
  folder.write("a.g2o", walk(0) + gps(0));
  folder.write("b.g2o", gps(0.5));
  folder.write("c.g2o", gps(0.001));
  const PoseGraph graph = read_team_input({folder.path()}).graph;
  EXPECT_EQ(std::ranges::count_if(graph.measurements, &Measurement::is_prior), 2);
}

TEST(TeamInput, AFixedPointIsWhereTheFileThatFixesItSays) {
  const TempDir folder;
  const std::string sighting = " 99 1 1 1 0 1\n";
  folder.write("a.g2o",
               walk(0) + "VERTEX_XY 99 1 1\nEDGE_SE2_XY 0" + sighting + "EDGE_SE2_XY 1" + sighting);
  folder.write("b.g2o", walk(10) + "VERTEX_XY 99 500 700\nFIX 99\nEDGE_SE2_XY 10" + sighting);
  const TeamInput input = read_team_input({folder.path()});
  EXPECT_EQ(pose_at(input.graph.vertices, 99).translation.x(), 500);
  EXPECT_EQ(input.ownership.owner(99), 1);
}

TEST(TeamInput, AFixedPoseMayHaveItsVertexInAnotherFile) {
  const TempDir folder;
  folder.write("edges.g2o", walk(0) + "FIX 0 3");
  folder.write("vertices.g2o", "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 3 4 0 0");
  EXPECT_THAT(read_team_input({folder.path()}).graph.fixed, ElementsAre(0, 3));
}

TEST(TeamInput, AMatrixThatIsIndefiniteAsAWholeEarnsAWarning) {
  const TempDir folder;
  const auto warnings = [&](double coupling) {
    const std::string coupled = fmt::format("EDGE_SE2 0 2 2 0 0 1 0 {} 1 0 1", coupling);
    return read_team_input({folder.write("f", walk(0) + coupled)}).warnings;
  };
  EXPECT_THAT(warnings(0.9), IsEmpty());
  EXPECT_THAT(warnings(1.1), ElementsAre(HasSubstr("f:4: the information matrix is indefinite")));
}

TEST(TeamInput, KeysNameRobotsEvenInOneFile) {
  const TempDir folder;
  const TeamInput team = read_team_input({folder.write("f", walk(kB) + walk(kA) + edge(kA, kB))});
  EXPECT_THAT(team.robots, ElementsAre("robot_a", "robot_b"));
  EXPECT_THAT(owners(team, {kA + 1000, kB + 1000}), ElementsAre(0, 1));

  const std::string sighting =
      fmt::format("EDGE_SE2_XY {} {} 1 1 1 0 1\n", symbol_key('x', 0), symbol_key('l', 0));
  for (const std::string& lone : {walk(symbol_key('x', 0)) + sighting, walk(0),
                                  walk(0x61F3'0A12'3456'789AU) + walk(0x72F3'0A12'3456'789AU)}) {
    EXPECT_THAT(read_team_input({folder.write("f", lone)}).robots, IsEmpty());
  }
}

TEST(TeamInput, RobotsAreNamedAfterTheirFilesOrFolders) {
  const auto names = [](const std::string& first, const std::string& second) {
    const TempDir folder;
    for (const auto& [name, key] : {std::pair(first, kB), std::pair(second, kA)}) {
      std::filesystem::create_directories((folder / name).parent_path());
      folder.write(name, walk(key));
    }
    return read_team_input({folder.path()}).robots;
  };
  EXPECT_THAT(names("2.g2o", "10.txt"), ElementsAre("robot2", "robot10"));
  EXPECT_THAT(names("husky/m.csv", "jackal/m.csv"), ElementsAre("husky", "jackal"));
  EXPECT_THAT(names("my $bot.g2o", "server.g2o"), ElementsAre("my__bot", "robot_server"));
  EXPECT_THAT(names("m.g2o", "m.txt"), ElementsAre("robot_b", "robot_a"));
}

TEST(TeamInput, AFolderSaysWhatItPassesOver) {
  const TempDir folder;
  folder.write("a.g2o", walk(kA) + edge(kA, kB, 5));
  folder.write("b.g2o", walk(kB, 2));
  folder.write("whole.g2o", walk(0) + walk(4, 2) + edge(0, 4, 5));
  folder.write("notes.txt", "two robots");
  folder.write(".hidden.g2o", "junk");
  const TeamInput input = read_team_input({folder.path()});
  EXPECT_THAT(input.robots, ElementsAre("a", "b"));
  EXPECT_EQ(input.graph.measurements.size(), 7);
  EXPECT_THAT(input.warnings, ElementsAre(HasSubstr("notes.txt"), HasSubstr("whole.g2o")));
}

TEST(TeamInput, FilesThatDoNotFitTogetherAreRefused) {
  for (const auto& [second, message] : std::vector<std::pair<std::string, std::string>>{
           {walk(0, 2), "have different odometry under the same ids"},
           {"VERTEX3 9 0 0 0 0 0 0", "b.g2o: it is 3D, but"},
           {"EDGE_SE2_XY 9 2 0 0 1 0 1", "a.g2o: 2 is a pose here, but a point in another file"},
           {edge(3, 9) + "FIX 9", "a.g2o: FIX names pose 0, but no file says where it is"},
           {"junk", "b.g2o:1: unknown tag"}}) {
    const TempDir folder;
    folder.write("a.g2o", walk(0) + "FIX 0");
    folder.write("b.g2o", second);
    EXPECT_THAT([&] { read_team_input({folder.path()}); }, is_refused_with(message));
  }
  const TempDir empty;
  EXPECT_THAT([&] { read_team_input({empty.path()}); }, is_refused_with("holds no pose graph"));
}

TEST(RealTeams, HaveTheirRobotsAndEdges) {
  COVEY_SKIP_WITHOUT_DATA();
  for (const auto& [name, robots, edges] :
       std::vector<std::tuple<std::string, int, int>>{{"argos-4", 4, 519},
                                                      {"blocks-49", 49, 924},
                                                      {"kitti00-2", 2, 2524},
                                                      {"kitti00-5", 5, 4670},
                                                      {"tunnels", 8, 4891}}) {
    const TeamInput input = read_team_input({data_path("teams/" + name)});
    ASSERT_EQ(input.robots.size(), robots) << name;
    EXPECT_EQ(input.robots.back(), fmt::format("robot{}", robots - 1));
    EXPECT_EQ(input.graph.measurements.size(), edges) << name;
    EXPECT_EQ(input.ownership.owner(kB + 3), 1) << name;
  }
}

}  // namespace
}  // namespace covey
