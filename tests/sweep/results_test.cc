#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <vector>

#include "runtime/sweep/comparison.h"
#include "runtime/sweep/csv.h"

namespace covey::sweep {
namespace {

Row row(const std::string& method, const std::string& status, double cost, double seconds,
        double bytes = 1000, const std::string& seed = "0") {
  return {{.input = "a.g2o",
           .method = method,
           .network = "none",
           .solver = "newton",
           .agents = 2,
           .seed = seed,
           .variant = method,
           .arguments = {"solve"},
           .id = "00ff"},
          {.status = status,
           .figures = {{"cost", cost}, {"seconds", seconds}, {"hops", 9}, {"bytes_sent", bytes}}}};
}

std::string name(const Task& task, std::optional<std::size_t> entry) {
  return entry ? task.entries.at(*entry).name : "nothing";
}

TEST(Comparison, OnlyAMethodThatFinishesNearTheLowestCostIsChosen) {
  const Task task = compare({row("rough", "converged", 102, 1, 1), row("cut", "stopped", 100, 1, 1),
                             row("proof", "certified", 100, 5), row("quick", "verified", 100.5, 2),
                             row("lean", "converged", 100, 9, 10)})
                        .at(0);
  EXPECT_EQ(name(task, task.fastest), "quick");
  EXPECT_EQ(name(task, task.leanest), "lean");
  EXPECT_EQ(name(task, task.fastest_proved), "proof");
  EXPECT_EQ(name(task, 3), "rough");
  EXPECT_DOUBLE_EQ(task.entries[3].figures.at("excess").median, 0.02);
}

TEST(Comparison, OneBadSeedRulesAMethodOutButAPendingOneDoesNot) {
  std::vector rows{row("flaky", "certified", 1, 1), row("flaky", "", 0, 0, 0, "1"),
                   row("slow", "certified", 1, 2), row("slow", "", 0, 0, 0, "1")};
  rows[1].measures = {.status = kFailed};
  rows[3].measures = {};
  const Task task = compare(rows).at(0);
  EXPECT_EQ(name(task, task.fastest), "slow");
  EXPECT_FALSE(task.entries.at(1).is_good);
}

TEST(Comparison, CostsAreComparedSeedBySeed) {
  const Task task =
      compare({row("a", "converged", 10, 1), row("a", "converged", 20, 2, 1, "1"),
               row("a", "converged", 30, 4, 1, "2"), row("a", "converged", 40, 9, 1, "3")})
          .at(0);
  EXPECT_EQ(name(task, task.fastest), "a");
  EXPECT_EQ(name(task, task.fastest_proved), "nothing");
  const Spread seconds = task.entries[0].figures.at("seconds");
  EXPECT_THAT((std::vector{seconds.minimum, seconds.median, seconds.maximum}),
              testing::ElementsAre(1, 3, 9));
}

TEST(Comparison, ThePartOfAGraphAndRoundingErrorSetNoStandard) {
  EXPECT_TRUE(compare({row("a", "converged", 10, 1), row("b", "partial", 5, 1)}).at(0).fastest);
  EXPECT_TRUE(compare({row("a", "converged", 1e-12, 1), row("b", "stopped", 0, 1)}).at(0).fastest);
  EXPECT_FALSE(compare({row("a", "converged", 10, 1), row("b", "stopped", 5, 1)}).at(0).fastest);
}

TEST(Comparison, OtherObjectivesTeamsAndNetworksAreOtherTasks) {
  std::vector rows(5, row("a", "certified", 1, 1));
  rows[1].run.objective = "rotations";
  rows[2].run.agents = 3;
  rows[3].run.conditions = "radio";
  EXPECT_EQ(compare(rows).size(), 4);
}

TEST(Comparison, AFastNetworkSetsTheStandardForASlowOne) {
  std::vector rows{row("exact", "certified", 10, 1), row("rough", "converged", 15, 1)};
  rows[1].run.conditions = "radio";
  EXPECT_FALSE(compare(rows).at(1).fastest);
}

TEST(Csv, NamesStayText) {
  EXPECT_EQ(csv_text("rbcd++"), "rbcd++");
  EXPECT_EQ(csv_text(""), "");
  EXPECT_EQ(csv_text("a,\"b\"\nc"), "\"a,\"\"b\"\"\nc\"");
  EXPECT_EQ(csv_text("a;=1+1"), "\"a;'=1+1\"");
  for (const std::string formula : {"=1+1", "+1", "-1", "@SUM(A1)", " =1"}) {
    EXPECT_EQ(csv_text(formula), "'" + formula);
  }
}

TEST(Csv, EveryRowHasEveryColumn) {
  std::vector rows{row("a", "certified", 0.1, 2, 123456789012), row("b", "", 0, 0)};
  rows[0].run.values = {{"epsilon", "0"}};
  rows[1].measures = {};
  EXPECT_EQ(format_csv(rows),
            "input,command,method,solver,agents,network,seed,epsilon,status,cost,lower_bound,"
            "proved_gap,seconds,iterations,hops,bytes_sent,bytes_uploaded,bytes_downloaded,"
            "bytes_resent,bytes_dropped,translation_rmse,rotation_rmse_degrees,reason,folder\n"
            "a.g2o,solve,a,newton,2,none,0,0,certified,0.1,,,2,,9,123456789012,,,,,,,,runs/00ff\n"
            "a.g2o,solve,b,newton,2,none,0,,pending,,,,,,,,,,,,,,,\n");
}

}  // namespace
}  // namespace covey::sweep
