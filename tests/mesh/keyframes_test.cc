#include "common/mesh/keyframes.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "common/graph/symbol.h"
#include "common/mesh/stamps.h"
#include "tests/support/expect.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Optional;

/// Each pose's x is its place in the file.
std::string tum(const std::vector<std::string>& times) {
  std::string text;
  for (std::size_t i = 0; i < times.size(); ++i) {
    text += fmt::format("{} {} 0 0 0 0 0 1\n", times[i], i);
  }
  return text;
}

std::string g2o(const std::vector<Key>& keys) {
  std::string text;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    text += fmt::format("VERTEX_SE2 {} {} 0 0\n", keys[i], i);
  }
  return text;
}

class Matching : public testing::Test {
 protected:
  Keyframes match(const std::string& before, const std::string& after) {
    return match_keyframes({before, "before"}, {after, "after"}, warnings);
  }

  /// The places in the two files of each keyframe.
  std::vector<Link> pairs(const std::string& before, const std::string& after) {
    std::vector<Link> places;
    for (const Keyframe& keyframe : match(before, after)) {
      places.emplace_back(keyframe.position.x(), keyframe.carry(keyframe.position).x());
    }
    return places;
  }

  Warnings warnings;
};

TEST_F(Matching, PicksOneRobotOutOfTheTeam) {
  const Key a = symbol_key('a', 0);
  const Key b = symbol_key('b', 0);
  EXPECT_THAT(pairs(g2o({b, b + 1}), g2o({a, a + 1, b, b + 1, b + 2})),
              ElementsAre(Link(0, 2), Link(1, 3)));
  EXPECT_THAT(pairs(tum({"0", "1"}), g2o({b + 1, b})), ElementsAre(Link(0, 1), Link(1, 0)));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_THAT([&] { match(g2o({a}), g2o({b})); }, is_refused_with("share no pose"));
  EXPECT_THAT([&] { match(g2o({0}), g2o({a, b})); }, is_refused_with("share no pose"));
  match(g2o({a, b}), g2o({a, b}));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("several robots")));
}

TEST_F(Matching, LeavesOutLandmarksAndPosesThatWereNotCorrected) {
  const std::string point = "VERTEX_XY 9 5 5\n";
  EXPECT_THAT(pairs(g2o({1, 2}) + point, g2o({2}) + point), ElementsAre(Link(1, 0)));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("1 of the 2 poses in before")));
}

TEST_F(Matching, TakesTimesToAMillisecond) {
  EXPECT_THAT(pairs(tum({"1305031102.175304", "1305031102.211214", "1305031102.243211"}),
                    tum({"1305031102.1", "1305031102.175", "1305031102.243"})),
              ElementsAre(Link(0, 1), Link(2, 2)));
  EXPECT_THAT(pairs(tum({"0", "0.5", "1"}), tum({"0.0", "1.0"})),
              ElementsAre(Link(0, 0), Link(2, 1)));
}

TEST_F(Matching, PairsTimesWithAsManyIdsInOrder) {
  EXPECT_THAT(pairs(tum({"0", "0.5", "1"}), g2o({0, 1, 2})),
              ElementsAre(Link(0, 0), Link(1, 1), Link(2, 2)));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("matched in order")));
  EXPECT_THAT([&] { match(tum({"0", "0.5"}), g2o({0, 1, 2})); },
              is_refused_with("the first has times 0 to 0.5, and the second ids 0 to 2"));
}

TEST_F(Matching, ReadsStampsAsTimesOrAsNumbers) {
  const std::string text = tum({"10.5", "11.5", "12.5"});
  const Keyframes keyframes = match(text, text);
  const Mesh mesh{.positions = std::vector<Vector3>(3, Vector3(1, 0, 0))};
  EXPECT_THAT(stamped_keyframes({"Time", {12.4, 9, NAN}}, mesh, keyframes), ElementsAre(2, 0, 1));
  EXPECT_THAT(stamped_keyframes({"keyframe", {7, 0, -1}}, mesh, keyframes), ElementsAre(2, 0, 1));
  EXPECT_EQ(stamp_fault({"keyframe", {0, 1, 2}}, keyframes), std::nullopt);
  EXPECT_THAT(stamp_fault({"time", {0, 1, 2}}, keyframes), Optional(HasSubstr("10.5 to 12.5")));
}

TEST_F(Matching, DistrustsStampsThatCannotTellKeyframesApart) {
  const std::string text = tum({"1305031102.1", "1305031102.2"});
  EXPECT_THAT(stamp_fault({"time", {1305031102.1}, true}, match(text, text)),
              Optional(HasSubstr("too coarse")));
  const std::string team = g2o({symbol_key('a', 1), symbol_key('b', 0)});
  EXPECT_THAT(stamp_fault({"keyframe", {0}}, match(team, team)), Optional(HasSubstr("robots")));
}

TEST(Stamps, AreImplausibleFarFromTheirKeyframes) {
  Keyframes keyframes;
  for (int k = 0; k < 50; ++k) keyframes.push_back({Vector3(k, 0, 1)});
  const Mesh mesh{.positions = {{40, 0, 0}}};
  EXPECT_TRUE(is_plausible({37}, mesh, keyframes));
  EXPECT_FALSE(is_plausible({4}, mesh, keyframes));
}

}  // namespace
}  // namespace covey
