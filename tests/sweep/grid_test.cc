#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>

#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "runtime/config/settings.h"
#include "runtime/sweep/grid_file.h"
#include "runtime/sweep/runs.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey::sweep {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Not;

using Runs = std::vector<Run>;

std::vector<std::string> each(const Runs& runs, std::string Run::* field) {
  std::vector<std::string> values;
  for (const Run& run : runs) values.push_back(run.*field);
  return values;
}

std::vector<std::string> variants(const Runs& runs) { return each(runs, &Run::variant); }

class GridTest : public testing::Test {
 protected:
  void SetUp() override {
    dir.write("a.g2o", "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n");
    dir.write("b.g2o", "EDGE_SE2 0 1 2 0 0 1 0 0 1 0 1\n");
    dir.write("scene.txt", "1 1 1\n");
  }

  Runs runs(const std::string& text) const {
    return list_runs(read_grid(dir.write("grid.toml", text)));
  }

  std::string id(const std::string& text) const { return runs(text).at(0).id; }

  TempDir dir;
};

TEST_F(GridTest, EveryCombinationRunsAndTheSeedChangesLast) {
  const Runs all = runs(R"(
input = ["a.g2o", "b.g2o"]
method = ["newton", "rs"]
agents = [2, 3]
delay = ["0", "5ms"]
seed = [7, 8])");
  ASSERT_EQ(all.size(), 32);
  std::set<std::string> ids;
  for (std::size_t i = 0; i < all.size(); ++i) {
    ids.insert(all[i].id);
    EXPECT_EQ(all[i].seed, i < 16 ? "7" : "8");
  }
  EXPECT_EQ(ids.size(), 32);
  EXPECT_THAT(all.back().arguments, ElementsAre("rotations", (dir / "b.g2o").string(), "--agents=3",
                                                "--delay=5ms", "--method=rs", "--seed=8"));
  EXPECT_EQ(all.back().title(), "b.g2o, 3 robots, delay 5ms: rs, seed 8");
}

TEST_F(GridTest, ASettingThatAMethodDoesNotUseMakesNoMoreRunsOfIt) {
  EXPECT_THAT(
      variants(runs("method = ['newton', 'rbcd', 'rs-ps']\nepsilon = [0, 2]\nrank = [3, 4]")),
      ElementsAre("newton, epsilon 0", "newton, epsilon 2", "rbcd, rank 3", "rbcd, rank 4",
                  "rs-ps"));
}

TEST_F(GridTest, ASettingGoesOnlyWithTheOneThatItDependsOn) {
  const Runs all =
      runs("robust = [false, true]\ninlier_probability = [0.9, 0.95]\nconvention = 'g2o'");
  ASSERT_EQ(all.size(), 3);
  EXPECT_THAT(all[0].arguments, ElementsAre("solve", "--method=newton", "--seed=0"));
  EXPECT_THAT(all[1].arguments, ElementsAre("solve", "--inlier-probability=0.9", "--method=newton",
                                            "--robust", "--seed=0"));
  EXPECT_EQ(all[0].objective, "poses");
  EXPECT_EQ(all[1].objective, "poses, robust, inlier_probability 0.9");
}

TEST_F(GridTest, TablesOverrideAxes) {
  const Runs all = runs(R"(
method = ["newton", { name = "exact", method = "newton", epsilon = 0 }]
epsilon = [1, 2]
drop = 0.1
[[network]]
name = "lossy"
delay = "50ms"
drop = 0.2)");
  EXPECT_THAT(variants(all), ElementsAre("newton, epsilon 1", "newton, epsilon 2", "exact"));
  EXPECT_EQ(all.back().conditions, "lossy");
  EXPECT_EQ(all.back().values, (Values{{"delay", "50ms"}, {"drop", "0.2"}, {"epsilon", "0"}}));
}

TEST_F(GridTest, ScenesGoToBundleAndGraphsToTheRest) {
  for (const char* methods : {"", "method = ['bundle', 'newton']"}) {
    const Runs all = runs(std::string("input = ['a.g2o', 'scene.txt']\nlazy = 0\n") + methods);
    ASSERT_THAT(variants(all), ElementsAre("newton", "bundle"));
    EXPECT_THAT(all[0].arguments, Not(Contains("--lazy=0")));
    EXPECT_THAT(all[1].arguments,
                ElementsAre("bundle", (dir / "scene.txt").string(), "--lazy=0", "--seed=0"));
  }
}

TEST_F(GridTest, EverySettingCanBeGivenAndItsDefaultChangesNoRun) {
  const std::string usual = id("seed = 0");
  for (const Setting& setting : all_settings()) {
    if (setting.name == kProblemSetting || setting.scope == SettingScope::kProcess) continue;
    EXPECT_EQ(id(setting.name + " = '" + to_text(setting.print(Settings{})) + "'"), usual)
        << setting.name;
  }
}

TEST_F(GridTest, EachTransportIsARunOfItsOwn) {
  const Runs all = runs("transport = ['auto', 'tcp', 'udp']");
  const std::vector<std::string> ids = each(all, &sweep::Run::id);
  ASSERT_EQ(std::set(ids.begin(), ids.end()).size(), 3);
  EXPECT_THAT(all[1].arguments, Contains("--transport=tcp"));
}

TEST_F(GridTest, TheIdFollowsContentAndMeaningButNotNames) {
  const std::string first = id("input = 'a.g2o'\ndelay = '50ms'");
  std::filesystem::rename(dir / "a.g2o", dir / "moved.g2o");
  const std::string renamed = "input = 'moved.g2o'\nnetwork = { name = 'slow', delay = '0.05s' }";
  EXPECT_EQ(id(renamed), first);
  dir.write("moved.g2o", "EDGE_SE2 0 1 3 0 0 1 0 0 1 0 1\n");
  EXPECT_NE(id(renamed), first);
}

TEST_F(GridTest, AFolderIsKnownByItsFilesButNotByTheGridAmongThem) {
  const std::string first = id("input = '.'");
  EXPECT_EQ(id("input = '.' # edited"), first);
  dir.write("b.g2o", "EDGE_SE2 0 1 3 0 0 1 0 0 1 0 1\n");
  EXPECT_NE(id("input = '.'"), first);
}

TEST_F(GridTest, ANetworkFileIsPassedByPathAndKnownByContent) {
  dir.write("cave.toml", "delay = '5ms'\n");
  const Runs all = runs("network = 'cave.toml'");
  EXPECT_THAT(all.at(0).arguments, Contains("--network=" + (dir / "cave.toml").string()));
  EXPECT_NE(id("network = 'cave.toml'\ndelay = '0'"), all[0].id);
  dir.write("cave.toml", "delay = '6ms'\n");
  EXPECT_NE(id("network = 'cave.toml'"), all[0].id);
}

TEST_F(GridTest, ATableNamedAfterAProfileStartsFromIt) {
  EXPECT_THAT(runs("network = { name = 'radio', drop = 0.5 }").at(0).arguments,
              testing::IsSupersetOf({"--network=radio", "--drop=0.5"}));
}

TEST_F(GridTest, ReadsWhatWindowsWrites) {
  EXPECT_EQ(runs("\xEF\xBB\xBFseed = [1, 2]\r\nagents = 2\r\n").size(), 2);
}

TEST_F(GridTest, TheExampleIsAGrid) {
  EXPECT_EQ(list_runs(read_grid(COVEY_EXAMPLES "/radios.toml")).size(), 18);
}

TEST_F(GridTest, ErrorsNameTheLineAndTheCause) {
  ASSERT_EQ(mkfifo((dir / "pipe").c_str(), S_IRWXU), 0);
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", ":1: it is empty"},
      {"format = 2", ":1: this version reads only format = 1"},
      {"seed = 1\nagents = [", ":2: "},
      {"\nmethods = ['newton']", ":2: the key 'methods' is unknown; write 'method'"},
      {"time-limit = 1", ":1: the key 'time-limit' is unknown; write 'time_limit'"},
      {"colour = 1", ":1: the key 'colour' is unknown; the keys here are"},
      {"drop = [0.1,\n 2]", ":2: drop is '2', but must be"},
      {"seed = []", ":1: this must be a list, not empty"},
      {"seed = [1,\n1]", ":2: seed has 1 twice"},
      {"agents = [2, 0]", ":1: agents is '0', but must be a whole number from 1"},
      {"agents = [2, 2]", ":1: agents has 2 twice"},
      {"method = 'newtn'", ":1: method is 'newtn', but must be one of: newton"},
      {"method = ['rbcd',\n{ method = 'rbcd', rank = 3 }]", ":2: two entries are called 'rbcd'"},
      {"method = { method = 'rbcd', rank = [3, 4] }", ":1: rank takes one value here"},
      {"method = { name = \"a\\u001b\", method = 'rbcd' }", ":1: this needs a name, on one line"},
      {"network = { delay = '5ms' }", ":1: 'name' is missing"},
      {"network = { name = 'x', rank = 3 }", ":1: the key 'rank' is unknown"},
      {"network = 'absent.toml'", ":1: network is 'absent.toml', but there is no file"},
      {"\ninput = 'absent.g2o'", ":2: " + (dir / "absent.g2o").string() + ": cannot read it"},
      {"input = ''", ":1: this must be a path"},
      {"input = 'pipe'", ":1: " + (dir / "pipe").string() + ": it is a pipe"},
      {"input = [['a.g2o', 'b.g2o']]", ":1: write a team of files as"},
      {"method = 'rs'", ":1: rs needs an input that is a pose graph"},
      {"input = ['a.g2o',\n'scene.txt']\nmethod = 'rs'", ":2: no method suits scene.txt"},
      {"certify = 'power'\nmethod = ['rbcd',\n'two-stage']", ":3: --method two-stage ends at no"}};
  for (const auto& example : cases) {
    EXPECT_THAT([&] { runs(example.first); }, is_refused_with("grid.toml" + example.second));
  }
}

TEST_F(GridTest, AGridTooLargeToRunIsRefused) {
  std::string list = "[1";
  for (int value = 2; value <= 50; ++value) list += ", " + std::to_string(value);
  list += "]\n";
  EXPECT_THAT([&] { runs("seed = " + list + "agents = " + list + "max_iterations = " + list); },
              is_refused_with("125000 combinations, but the limit is 100000"));
}

}  // namespace
}  // namespace covey::sweep
