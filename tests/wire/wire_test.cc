#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>

#include "common/base/errors.h"
#include "common/wire/numbers.h"
#include "common/wire/outcome.h"
#include "common/wire/poses.h"

namespace covey::wire {
namespace {

std::vector<double> read(const v1::Numbers& message, std::size_t count) {
  std::vector<double> numbers(count, 99);
  read_numbers(message, numbers);
  return numbers;
}

TEST(Numbers, ArriveInThePrecisionSentAndZerosCostABit) {
  std::vector<double> numbers(800, 0);
  for (std::size_t k = 3; k < numbers.size(); k += 8) numbers[k] = 0.1;
  v1::Numbers exact;
  write_numbers(numbers, Precision::kDouble, exact);
  EXPECT_EQ(read(exact, numbers.size()), numbers);
  EXPECT_LT(exact.ByteSizeLong(), 100 * 8 + 100 + 10);

  v1::Numbers rounded;
  write_numbers(std::vector{0.1, -2.0}, Precision::kSingle, rounded);
  EXPECT_THAT(read(rounded, 2), testing::ElementsAre(0.1F, -2));
}

TEST(Numbers, AreSingleOnlyWhereTheyFit) {
  EXPECT_EQ(narrowest_precision(std::vector{0.0, -1e20}), Precision::kSingle);
  EXPECT_EQ(narrowest_precision(std::vector{1.0, -1e40}), Precision::kDouble);
  EXPECT_EQ(narrowest_precision(std::vector{1e-40}), Precision::kDouble);
}

TEST(Numbers, AreRefusedIfMiscountedOrNotFinite) {
  v1::Numbers message;
  write_numbers(std::vector{1.0, 0.0, 2.0}, Precision::kDouble, message);
  ASSERT_FALSE(message.present().empty());
  EXPECT_THROW(read(message, 2), ProtocolError);
  EXPECT_THROW(read(message, 9), ProtocolError);
  message.clear_present();
  EXPECT_THROW(read(message, 1), ProtocolError);
  EXPECT_THROW(read(message, 3), ProtocolError);
  message.set_doubles(0, std::numeric_limits<double>::quiet_NaN());
  EXPECT_THROW(read(message, 2), ProtocolError);
}

TEST(Steps, MustRiseAndStayInRange) {
  using Steps = std::vector<std::uint32_t>;
  EXPECT_THAT(read_steps(Steps{1, 4}, -1, 5), testing::ElementsAre(0, 4));
  EXPECT_THROW(read_steps(Steps{1, 5}, -1, 5), ProtocolError);
  EXPECT_THROW(read_steps(Steps{1, 0}, -1, 5), ProtocolError);
  EXPECT_THROW(read_steps(Steps{2, 0xffffffff}, -1, 5), ProtocolError);
}

TEST(Poses, MustBeWholeAndRigid) {
  const Pose pose = planar_pose(1, -2, 3);
  Doubles list;
  write_pose(pose, 3, list);
  EXPECT_TRUE(read_poses(list, 3, 1).front().rotation.isApprox(pose.rotation, 1e-15));
  EXPECT_THROW(read_poses(list, 2, 2), ProtocolError);
  list.Set(6, 5);
  EXPECT_THROW(read_poses(list, 3, 1), ProtocolError);
}

TEST(Outcome, CannotCarryTerminalCodes) {
  const Outcome heard = read_outcome(write_outcome({Status::kCertified, "a\x1b[2Jb", 0.0, 2.5}));
  EXPECT_EQ(heard.status, Status::kCertified);
  EXPECT_EQ(heard.reason, "a?[2Jb");
  EXPECT_EQ(heard.lower_bound, 0.0);
  EXPECT_EQ(heard.certified_cost, 2.5);
}

}  // namespace
}  // namespace covey::wire
