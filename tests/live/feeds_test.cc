#include "runtime/member/live/feeds.h"

#include <gmock/gmock.h>

#include <fstream>

#include "common/graph/symbol.h"
#include "common/io/graph_lines.h"
#include "tests/support/expect.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(GraphLines, ReadEachDialect) {
  GraphLines lines({});
  EXPECT_FALSE(lines.parse(""));
  EXPECT_FALSE(lines.parse("  # a comment\r"));
  EXPECT_EQ(lines
                .parse("\xEF\xBB\xBF"
                       "edge_se2\t3 4 1,5 0 0 1 0 0 1 0 1\r")
                ->measurements.at(0)
                .relative.translation.x(),
            1.5);
  EXPECT_THAT(lines.parse("FIX 1 2")->fixed, ElementsAre(1, 2));

  const std::string sighting = "EDGE_SE3_TRACKXYZ 0 9 7 1 0 0 1 0 0 1 0 1";
  EXPECT_THAT([&] { lines.parse(sighting); }, is_refused_with("the offset 7"));
  EXPECT_FALSE(lines.parse("PARAMS_SE3OFFSET 7 2 0 0 0 0 0 1"));
  EXPECT_EQ(lines.parse(sighting)->measurements.at(0).relative.translation.x(), 3);

  EXPECT_FALSE(
      lines.parse("robot_src,pose_src,robot_dst,pose_dst,qx,qy,qz,qw,tx,ty,tz,kappa,tau,"
                  "is_known_inlier,weight"));
  EXPECT_EQ(lines.parse("0,1,1,5,0,0,0,1,1,0,0,10,10,0,1")->measurements.at(0).to,
            symbol_key('b', 5));
}

TEST(FollowLines, NamesEachBadLineAndGoesOnToTheEndLine) {
  const TempDir dir;
  const auto file = dir.write("in.g2o",
                              "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n"
                              "EDGE_SE2 1 2 nan 0 0 1 0 0 1 0 1\n"
                              "# covey: end of the first lap\n"
                              "EDGE_SE2 1 500 1 0 0 1 0 0 1 0 1\n" +
                                  std::string(300'000, 'x') +
                                  "\nEDGE_SE2 1 2 1 0 0 1 0 0 1 0 1\n"
                                  "# covey: end\r\n"
                                  "EDGE_SE2 2 3 1 0 0 1 0 0 1 0 1\n");
  MeasurementStore store(0, Ownership({{0, 99, 0}}));
  std::vector<std::string> complaints;
  follow_lines(file, {}, store, [&](const std::string& text) { complaints.push_back(text); }, {});
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("in.g2o:2: "),
                                      HasSubstr("in.g2o:4: pose 500 belongs to no agent"),
                                      HasSubstr("in.g2o:5: it is longer")));
  EXPECT_TRUE(store.summary().is_closed);
  EXPECT_EQ(store.summary().horizon, 2);
}

TEST(FollowLines, ReadsAFileThatIsRewrittenInPlaceFromItsStart) {
  const TempDir dir;
  const auto file = dir.write("in.g2o", "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nrubbish\n");
  MeasurementStore store(0, Ownership({{0, 99, 0}}));
  std::vector<std::string> complaints;
  const auto rewrite = [&](const std::string& text) {
    complaints.push_back(text);
    if (complaints.size() > 1) return;
    std::ofstream(file)
        << "EDGE_SE2 1 2 1 0 0 1 0 0 1 0 1\nEDGE_SE2 2 3 1 0 0 1 0 0 1 0 1\n# covey: end\n";
  };
  follow_lines(file, {}, store, rewrite, {});
  EXPECT_THAT(complaints, ElementsAre(HasSubstr("in.g2o:2: "), HasSubstr("has begun anew")));
  EXPECT_EQ(store.trajectory().size(), 4);
}

TEST(FollowLines, RefusesAFolder) {
  const TempDir dir;
  MeasurementStore store(0, {});
  EXPECT_THAT([&] { follow_lines(dir.path(), {}, store, {}, {}); }, is_refused_with("directory"));
}

}  // namespace
}  // namespace covey
