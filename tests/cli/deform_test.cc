#include <fmt/format.h>
#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/io/tum.h"
#include "common/mesh/ply.h"
#include "tests/cli/harness.h"
#include "tests/mesh/survey.h"

namespace covey {
namespace {

using testing::HasSubstr;
using testing::Not;

/// A labelled point cloud of two and a half laps.
class DeformCommand : public CommandTest {
 protected:
  void SetUp() override {
    write_cloud("keyframe");
    dir.write("before.tum", format_tum(survey.before));
    PoseGraph team{.vertices = survey.after};
    team.vertices.push_back({1000, {}});
    dir.write("after.g2o", format_g2o(team));
  }

  void write_cloud(const std::string& stamp, int first_stamp = 0) const {
    std::string text = fmt::format(
        "ply\nformat ascii 1.0\ncomment kept\nelement vertex {}\nproperty float x\n"
        "property float y\nproperty float z\nproperty int {}\nend_header\n",
        survey.seen_from.size(), stamp);
    for (std::size_t v = 0; v < survey.seen_from.size(); ++v) {
      const Vector3& at = survey.mesh.positions[v];
      text +=
          fmt::format("{} {} {} {}\n", at.x(), at.y(), at.z(), first_stamp + survey.seen_from[v]);
    }
    dir.write("map.ply", text);
  }

  Finished deform(const Arguments& flags = {}) const {
    return run(Arguments{"deform", "map.ply", "--before=before.tum", "--after=after.g2o",
                         "--out=maps/bent.ply"} +
               flags);
  }

  double error_left() const {
    const PlyFile bent(read_file(dir / "maps/bent.ply"), "bent.ply");
    return rms_error(bent.mesh().positions, survey.truth.positions) /
           rms_error(survey.mesh.positions, survey.truth.positions);
  }

  Survey survey = circle_survey(250, 1);
};

TEST_F(DeformCommand, CutsTheErrorTenfoldAndKeepsTheRest) {
  const Finished finished = deform({"--quiet"});
  ASSERT_EQ(finished.code, 0) << finished.err;
  EXPECT_EQ(finished.out + finished.err, "");
  EXPECT_LT(error_left(), 0.1);
  const std::string bent = read_file(dir / "maps/bent.ply");
  EXPECT_THAT(bent, HasSubstr("comment kept\n"));
  EXPECT_THAT(PlyFile(bent, "bent.ply", kStampNames).stamps().values,
              testing::ElementsAreArray(survey.seen_from));
}

TEST_F(DeformCommand, WarnsWhenItHasToGuess) {
  EXPECT_THAT(deform({"--stamp=none"}).err, HasSubstr("is a guess"));
  EXPECT_GT(error_left(), 0.1);
  write_cloud("scan");
  EXPECT_THAT(deform({"--stamp=scan", "--spacing=1"}).err, Not(HasSubstr("is a guess")));
  EXPECT_LT(error_left(), 0.1);
}

TEST_F(DeformCommand, PassesOverAPropertyThatMeansSomethingElse) {
  write_cloud("time", 5000);
  const Finished finished = deform();
  EXPECT_EQ(finished.code, 0);
  EXPECT_THAT(finished.err, HasSubstr("'time' cannot be used"));
  EXPECT_EQ(deform({"--stamp=time"}).code, 2);
}

TEST_F(DeformCommand, LeavesEarlierOutputAloneOnBadInput) {
  ASSERT_EQ(deform().code, 0);
  const std::string earlier = read_file(dir / "maps/bent.ply");
  const auto expect_refused = [&](const Arguments& flags, const std::string& message) {
    const Finished finished = deform(flags);
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr(message));
    EXPECT_EQ(read_file(dir / "maps/bent.ply"), earlier);
  };
  expect_refused({"--spacing=-1"}, "--spacing is -1");
  expect_refused({"--stamp=scan"}, "have no such number");
  dir.write("map.ply", earlier.substr(0, earlier.size() / 2));
  expect_refused({}, "cut short");
  dir.write("after.g2o", "VERTEX_SE2 1000 0 0 0\n");
  expect_refused({}, "before.tum and after.g2o share no pose");
}

}  // namespace
}  // namespace covey
