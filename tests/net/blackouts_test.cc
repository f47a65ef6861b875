#include "common/net/blackouts.h"

#include <gmock/gmock.h>

#include <vector>

namespace covey::net {
namespace {

using namespace std::chrono_literals;

TEST(Blackouts, OutagesBeginEndAndRepeatOnTime) {
  const Conditions conditions{.outages = {{2s, 1s}, {10s, 2s, 5s}, {19s}}};
  Blackouts blackouts(1);
  std::vector<int> dark;
  for (int second = 0; second < 21; ++second) {
    if (blackouts.is_blacked_out(conditions, Seconds(second))) dark.push_back(second);
  }
  EXPECT_THAT(dark, testing::ElementsAre(2, 10, 11, 15, 16, 19, 20));
}

TEST(Blackouts, BurstsHaveTheirMeanLengthAndShareWhateverTheTraffic) {
  constexpr int kPackets = 1'000'000;
  constexpr Seconds kGap = 10ms;
  const Conditions conditions{.burst = 500ms, .calm = 2s};
  Blackouts busy(7);
  Blackouts quiet(7);
  double lost = 0;
  double bursts = 0;
  bool was_dark = false;
  for (int packet = 0; packet < kPackets; ++packet) {
    const bool is_blacked_out = busy.is_blacked_out(conditions, packet * kGap);
    lost += is_blacked_out ? 1 : 0;
    bursts += is_blacked_out && !was_dark ? 1 : 0;
    was_dark = is_blacked_out;
    if (packet % 1000 != 0) continue;
    ASSERT_EQ(quiet.is_blacked_out(conditions, packet * kGap), is_blacked_out);
  }
  EXPECT_NEAR(lost / kPackets, 0.5 / 2.5, 0.02);
  EXPECT_NEAR(lost * kGap.count() / bursts, 0.5, 0.05);
}

}  // namespace
}  // namespace covey::net
