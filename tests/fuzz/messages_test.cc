// A little of what tests/fuzz/run.sh does at length.

#include <gtest/gtest.h>

#include <random>

#include "tests/fuzz/datagrams.h"
#include "tests/fuzz/replay.h"

namespace covey {
namespace {

TEST(DamagedMessages, EndInAnOutcomeOrARejection) {
  const std::vector<std::string> inputs = genuine_inputs();
  ASSERT_GT(inputs.size(), 300);
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    // The first three are packets and live messages, which are quick.
    std::string input = inputs[random() % (trial % 2 == 0 ? 3 : inputs.size())];
    for (int edits = 1 + trial % 3; edits > 0 && input.size() > 2; --edits) {
      input[2 + random() % (input.size() - 2)] = static_cast<char>(random());
    }
    EXPECT_NO_THROW(hear(input)) << "trial " << trial;
  }
}

TEST(DamagedDatagrams, NeverBreakAMember) {
  const std::vector<std::string> inputs = genuine_datagram_inputs();
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    std::string input = inputs[trial % inputs.size()];
    // The headings and the first frames' fields matter more than the shards' bytes.
    for (int edits = trial % 4; edits > 0; --edits)
      input[random() % (1 + random() % input.size())] = static_cast<char>(random());
    EXPECT_NO_THROW(hear_datagrams(input)) << "trial " << trial;
  }
}

}  // namespace
}  // namespace covey
