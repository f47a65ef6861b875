// Large teams that are short of processor time.

#include <gmock/gmock.h>

#include <chrono>

#include "tests/faults/crowd.h"

namespace covey {
namespace {

using namespace std::chrono_literals;

constexpr MemberId kCrowdSize = 200;

void expect_bounded_and_whole(Crowd& crowd) {
  testing::Test::RecordProperty("sent_bytes", std::to_string(crowd.sent_bytes));
  testing::Test::RecordProperty("max_queued_bytes", std::to_string(crowd.max_queued_bytes));
  testing::Test::RecordProperty("max_contacts", std::to_string(crowd.max_contacts()));
  EXPECT_LE(crowd.max_contacts(), kCrowdSize / 5);
  EXPECT_LT(crowd.max_queued_bytes, kCrowdSize * 50'000);
  ASSERT_LT(crowd.sent_bytes, kCrowdSize * 500'000);
  for (MemberId id = 0; id < kCrowdSize; ++id)
    ASSERT_EQ(crowd.membership(id).last_epoch().participants.size(), kCrowdSize) << id;
  EXPECT_TRUE(crowd.finish(300s));
}

TEST(Starvation, TimeInWhichNobodyRanIsNobodysSilence) {
  Crowd crowd(kCrowdSize, 50us);
  crowd.run_for(3s);
  for (MemberId id = 0; id < kCrowdSize; ++id) crowd.pause(id, id == 0 ? 61s : 60s);
  crowd.run_for(70s);
  EXPECT_THAT(crowd.notices, testing::IsEmpty());
  EXPECT_EQ(crowd.max_contacts(), 1);
  expect_bounded_and_whole(crowd);
}

TEST(Starvation, AStalledHubCausesNoFlood) {
  Crowd crowd(kCrowdSize, 500us);
  crowd.run_for(3s);
  crowd.pause(0, 20s);
  crowd.run_for(90s);
  EXPECT_EQ(crowd.membership(0).last_epoch().number, 1);
  expect_bounded_and_whole(crowd);
}

TEST(Starvation, ManyStalledMembersAreNotCalledByEveryone) {
  Crowd crowd(kCrowdSize, 100us);
  crowd.run_for(3s);
  for (MemberId id = 1; id < kCrowdSize; id += 3) crowd.pause(id, 45s);
  crowd.run_for(90s);
  expect_bounded_and_whole(crowd);
}

TEST(Starvation, ATeamThatCannotKeepUpWithItsHeartbeatsStaysTogether) {
  Crowd crowd(kCrowdSize, 5ms);
  crowd.pause(0, 15s);
  crowd.run_for(300s);
  EXPECT_EQ(crowd.membership(0).last_epoch().number, 1);
  expect_bounded_and_whole(crowd);
}

}  // namespace
}  // namespace covey
