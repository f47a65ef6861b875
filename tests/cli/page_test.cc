// report.html, in a real browser.

#include <gmock/gmock.h>

#include <cstdint>
#include <filesystem>
#include <string>

#include "common/io/atomic_file.h"
#include "common/report/summary.h"
#include "tests/cli/harness.h"
#include "tests/page/browser.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr std::string_view kProbe =
#include "tests/cli/page_probe.js.inc"
    ;

/// A browser rounds a tie up, and fmt rounds it to even.
auto has_bytes(const std::string& before, std::uint64_t bytes) {
  return testing::AnyOf(HasSubstr(before + format_bytes(bytes)),
                        HasSubstr(before + format_bytes(bytes + 1)));
}

class ReportPage : public CommandTest {
 protected:
  void SetUp() override {
    COVEY_SKIP_WITHOUT_BROWSER();
    CommandTest::SetUp();
  }

  /// Looks at the page in "out", and expects what is true of every one.
  void look() {
    seen = inspect_page(read_file(dir / "out/report.html"), kProbe);
    text = seen.at("text");
    const json result = report();
    EXPECT_THAT(text, AllOf(HasSubstr(result.at("status").get<std::string>()),
                            HasSubstr(result.at("reason").get<std::string>())));
    for (const char* slip : {"NaN", "undefined", "null", "false,", "Infinity", "[object"})
      EXPECT_THAT(text, Not(HasSubstr(slip)));
    EXPECT_EQ(seen.at("robots"), result.at("agents").size());
    EXPECT_EQ(seen.at("dragged"), seen.at("pictures"));
    EXPECT_EQ(seen.at("reset"), 0);
  }

  json seen;
  std::string text;
};

TEST_F(ReportPage, ShowsASolveWithItsProofProgressAndTraffic) {
  const json result = solve({"--agents=4"});
  look();
  EXPECT_EQ(seen.at("pictures"), 2);
  EXPECT_EQ(seen.at("red"), 0);
  const std::size_t points = result.at("trace").size();
  EXPECT_EQ(seen.at("curves"), json({points, points, points}));
  EXPECT_THAT(text, AllOf(HasSubstr("Proved to be the best solution there is"),
                          HasSubstr("proved that no solution costs less than"),
                          has_bytes("The team sent ", result.at("bytes").at("sent")),
                          has_bytes("", result.at("central_bytes").at("problem")),
                          HasSubstr("robot1 → robot0"), Not(HasSubstr("thinned"))));
}

TEST_F(ReportPage, MarksRejectedEdgesUntilTheyAreHidden) {
  ASSERT_EQ(run({"generate", "grid", "--dimension=2", "--agents=3", "--poses=64", "--outliers=0.2",
                 "--out=false.g2o"})
                .code,
            0);
  const json loops = solve({"--agents=3", "--robust"}, 0, "false.g2o").at("loop_closures");
  look();
  EXPECT_GT(seen.at("red"), 100);
  EXPECT_EQ(seen.at("redWhenHidden"), 0);
  EXPECT_THAT(text, AllOf(HasSubstr(loops.at("rejected").dump() + " rejected"),
                          HasSubstr("Nothing proves that it chose the right ones")));
}

TEST_F(ReportPage, KeepsTheNamesOfFilesAsText) {
  const std::string name = "<!--<script></script><b>&amp; \xff.g2o";
  std::filesystem::create_directory(dir / "<!--<script><");
  std::filesystem::rename(dir / "mission.g2o", dir / name);
  solve({"--agents=2"}, 0, name);
  look();
  EXPECT_THAT(text, HasSubstr("<!--<script></script><b>&amp; \uFFFD.g2o"));
  EXPECT_EQ(seen.at("bold"), 0);
}

TEST_F(ReportPage, ClaimsNoProofForAStoppedRunAndSaysWhatItThinned) {
  ASSERT_EQ(
      run({"generate", "cycle", "--dimension=2", "--agents=2", "--poses=9000", "--out=ring.g2o"})
          .code,
      0);
  solve({"--agents=2", "--init=random", "--max-iterations=1"}, 3, "ring.g2o");
  look();
  EXPECT_THAT(text, AllOf(HasSubstr("ended early"), HasSubstr("No lower bound was proved"),
                          HasSubstr("of 18,000 poses"), Not(HasSubstr("Proved"))));
}

TEST_F(ReportPage, ShowsRotations) {
  ASSERT_EQ(run({"rotations", "mission.g2o", "--agents=3", "--out=out"}).code, 0);
  look();
  EXPECT_THAT(text, AllOf(HasSubstr("on the unit sphere"), HasSubstr("robot0 → server")));
}

TEST_F(ReportPage, ShowsAScene) {
  ASSERT_EQ(run({"bundle", "--frames=12", "--landmarks=30", "--agents=2", "--out=out"}).code, 0);
  look();
  EXPECT_THAT(text, AllOf(HasSubstr("landmarks"), HasSubstr("the RMS residual went from"),
                          HasSubstr("whole scene")));
}

TEST_F(ReportPage, ShowsWhatAgentsLeftToMerge) {
  ASSERT_EQ(run({"split", "mission.g2o", "--agents=2", "--out=team"}).code, 0);
  const Arguments agent{"agent", "--team=team/team.toml", "--out=robots"};
  Process first(dir.path(), agent + Arguments{"--name=robot0"});
  ASSERT_EQ(run(agent + Arguments{"--name=robot1"}).code, 0);
  ASSERT_EQ(first.wait().code, 0);
  ASSERT_EQ(run({"merge", "robots", "--out=out"}).code, 0);
  look();
  EXPECT_THAT(text, HasSubstr("Before: the input"));
}

}  // namespace
}  // namespace covey
