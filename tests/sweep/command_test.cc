#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <boost/tokenizer.hpp>
#include <csignal>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "common/io/atomic_file.h"
#include "tests/cli/harness.h"
#include "tests/page/browser.h"

namespace covey {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Arguments sweep_command() { return {"sweep", "grid.toml", "--out=out"}; }

/// Its second run would take an hour.
constexpr const char* kEndless = R"(
input = "mission.g2o"
agents = 2
method = ["newton", { name = "endless", method = "newton", replay = "1h" }, "two-stage"])";

class SweepTest : public CommandTest {
 protected:
  Finished sweep(const std::string& grid, int code = 0) const {
    dir.write("grid.toml", grid);
    const Finished finished = run(sweep_command());
    EXPECT_EQ(finished.code, code) << finished.out << finished.err;
    return finished;
  }

  std::vector<std::string> column(const std::string& name) const {
    std::istringstream lines(read_file(dir / "out/sweep.csv"));
    std::vector<std::string> cells;
    std::size_t place = 0;
    std::string line;
    for (bool is_header = true; std::getline(lines, line); is_header = false) {
      const boost::tokenizer<boost::escaped_list_separator<char>> split(line);
      const std::vector<std::string> fields(split.begin(), split.end());
      if (is_header) {
        place = std::ranges::find(fields, name) - fields.begin();
      } else {
        cells.push_back(fields.at(place));
      }
    }
    return cells;
  }

  /// The process of the endless run, once it has begun.
  static pid_t await_endless(Process& process) {
    EXPECT_TRUE(process.await_shown("endless, seed 0"));
    return process.await_children(1).at(0);
  }
};

TEST_F(SweepTest, ARowHoldsTheFiguresOfItsReport) {
  ASSERT_EQ(run({"generate", "cameras", "--frames=8", "--landmarks=20", "--out=scene.txt"}).code,
            0);
  const Finished finished = sweep(R"(
input = [{ path = "mission.g2o", reference = "mission.truth.g2o" }, "scene.txt"]
method = ["newton", "laplacian", { method = "bundle", max_iterations = 3 }]
agents = 2
network = { name = "lossy", delay = "1ms", drop = 0.1 })");
  ASSERT_THAT(column("command"), ElementsAre("solve", "rotations", "bundle"));
  EXPECT_THAT(column("status"), ElementsAre("certified", "certified", "stopped"));
  for (std::size_t row = 0; row < 3; ++row) {
    const nlohmann::json made = report("out/" + column("folder")[row]);
    EXPECT_EQ(std::stod(column("cost")[row]), made.at("cost"));
    EXPECT_EQ(column("hops")[row], made.at("hops").dump());
    EXPECT_EQ(column("bytes_sent")[row], made.at("bytes").at("sent").dump());
    EXPECT_EQ(made.at("settings").at("drop"), 0.1);
  }
  EXPECT_GT(std::stod(column("translation_rmse")[0]), 0);
  EXPECT_THAT(finished.out,
              HasSubstr("mission.g2o (poses), 2 robots, network lossy\n  fastest       newton"));
}

TEST_F(SweepTest, AFailedRunIsARowAndIsTriedAgain) {
  dir.write("bad.g2o", "EDGE_SE2 0 1 one 0 0 1 0 0 1 0 1\n");
  const std::string grid = "input = ['bad.g2o', 'mission.g2o']\nagents = 2";
  sweep(grid);
  EXPECT_THAT(column("status"), ElementsAre("failed", "certified"));
  EXPECT_THAT(column("reason").at(0), HasSubstr("bad.g2o:1: "));
  const Finished again = sweep(grid);
  EXPECT_THAT(again.err, HasSubstr("bad.g2o, 2 robots: newton, seed 0: failed"));
  EXPECT_THAT(again.err, Not(HasSubstr("mission.g2o")));
  sweep("input = 'bad.g2o'", 1);
}

TEST_F(SweepTest, AChangedGridKeepsItsRunsUnlessTheyAreDamaged) {
  const std::string start = "input = 'mission.g2o'\nagents = 2\n";
  sweep(start + "seed = [1, 2]");
  const std::vector<std::string> seconds = column("seconds");
  dir.write("out/" + column("folder").at(0) + "/run.json", "{\"format\": 1, \"sta");
  const Finished finished = sweep(start + "seed = [2, 3, 1]");
  EXPECT_THAT(column("seconds"), ElementsAre(seconds.at(1), Not(""), Not(seconds.at(0))));
  EXPECT_THAT(finished.err, HasSubstr("is damaged"));
  EXPECT_THAT(finished.out, HasSubstr("1 from an earlier sweep"));
}

TEST_F(SweepTest, RefusalsLeaveEarlierOutputAlone) {
  sweep("input = 'mission.g2o'");
  const std::string before = read_file(dir / "out/sweep.csv");
  EXPECT_THAT(sweep("input = 'mission.g2o'\ndrop = [0, 1]", 2).err, HasSubstr("grid.toml:2: drop"));
  EXPECT_THAT(sweep("input = '.'", 2).err, HasSubstr("lies within the input"));
  const fs::path newer =
      dir.write("out/" + column("folder").at(0) + "/run.json", "{\"format\": 2}");
  EXPECT_THAT(sweep("input = 'mission.g2o'", 2).err, HasSubstr("reads only format 1"));
  EXPECT_EQ(read_file(newer), "{\"format\": 2}");
  EXPECT_EQ(read_file(dir / "out/sweep.csv"), before);
}

TEST_F(SweepTest, CtrlCWritesWhatThereIs) {
  dir.write("grid.toml", kEndless);
  Process process(dir.path(), sweep_command(), Process::Errors::kToTerminal);
  const pid_t child = await_endless(process);
  EXPECT_THAT(run(sweep_command()).err, HasSubstr("another sweep is running in out"));
  kill(process.pid(), SIGINT);
  const Finished finished = process.wait();
  EXPECT_EQ(finished.code, 3);
  EXPECT_THAT(finished.err, HasSubstr("[#####           ] 1/3"));
  EXPECT_FALSE(is_running(child));
  EXPECT_THAT(column("status"), ElementsAre("certified", "pending", "pending"));
}

TEST_F(SweepTest, KillLosesOnlyTheRunUnderWay) {
  dir.write("grid.toml", kEndless);
  Process process(dir.path(), sweep_command(), Process::Errors::kToTerminal);
  const pid_t child = await_endless(process);
  kill(process.pid(), SIGKILL);
  process.wait();
  EXPECT_TRUE(eventually([&] { return !is_running(child); }));
  EXPECT_THAT(sweep("input = 'mission.g2o'\nagents = 2\nmethod = ['newton', 'two-stage']").out,
              HasSubstr("1 from an earlier sweep"));
}

TEST_F(SweepTest, TheSweepOutlivesARunThatIsKilled) {
  dir.write("grid.toml", kEndless);
  Process process(dir.path(), sweep_command(), Process::Errors::kToTerminal);
  kill(await_endless(process), SIGKILL);
  EXPECT_EQ(process.wait().code, 0);
  EXPECT_THAT(column("status"), ElementsAre("certified", "failed", "converged"));
  EXPECT_THAT(column("reason").at(1), HasSubstr("killed by signal 9"));
}

TEST_F(SweepTest, ARunThatWasAskedToEndIsMadeAgain) {
  dir.write("grid.toml", kEndless);
  for (int attempt = 0; attempt < 2; ++attempt) {
    Process process(dir.path(), sweep_command(), Process::Errors::kToTerminal);
    const pid_t child = await_endless(process);
    EXPECT_EQ(column("status").at(1), "pending");
    kill(child, SIGTERM);
    EXPECT_EQ(process.wait().code, 0);
  }
}

TEST_F(SweepTest, ARunWhoseInputChangedIsNotKept) {
  dir.write("grid.toml", kEndless);
  Process process(dir.path(), sweep_command(), Process::Errors::kToTerminal);
  const pid_t child = await_endless(process);
  write_atomically(dir / "mission.g2o", read_file(dir / "mission.g2o") + "# edited\n");
  kill(child, SIGKILL);
  process.wait();
  EXPECT_THAT(column("status"), ElementsAre("certified", "failed", "failed"));
  EXPECT_THAT(column("reason").at(2), HasSubstr("mission.g2o changed during the sweep"));
}

TEST_F(SweepTest, ThePageNamesTheChoiceAndWhyARunFailed) {
  COVEY_SKIP_WITHOUT_BROWSER();
  dir.write("broken.g2o", "EDGE_SE2 0 1 x\n");
  sweep(R"(
input = ["mission.g2o", "broken.g2o"]
agents = 2
method = [{ name = "<b>best", method = "newton" }, "two-stage"])");
  const nlohmann::json seen = inspect_page(read_file(dir / "out/sweep.html"), R"(
      const texts = tag => [...document.querySelectorAll(tag)].map(e => e.textContent);
      const probe = () => ({chosen: texts('section:first-of-type strong'), bold: texts('b'),
                            all: texts('main')[0]});)");
  EXPECT_THAT(seen.at("chosen"), ElementsAre("<b>best", "<b>best", "<b>best"));
  EXPECT_THAT(seen.at("bold"), testing::IsEmpty());
  EXPECT_THAT(seen.at("all").get<std::string>(),
              testing::AllOf(HasSubstr("two-stage (ruled out)"), HasSubstr("broken.g2o:1"),
                             Not(HasSubstr("NaN")), Not(HasSubstr("undefined"))));
}

TEST_F(SweepTest, NamesStayText) {
  fs::rename(dir / "mission.g2o", dir / "-=$(a), b.g2o");
  sweep(R"(
input = "-=$(a), b.g2o"
method = { name = "</script><b>bold", method = "newton" })");
  EXPECT_THAT(column("status"), ElementsAre("certified"));
  EXPECT_THAT(column("input"), ElementsAre("'-=$(a), b.g2o"));
  const std::string page = read_file(dir / "out/sweep.html");
  EXPECT_THAT(page, HasSubstr("bold"));
  EXPECT_THAT(page, Not(HasSubstr("<b>bold")));
}

}  // namespace
}  // namespace covey
