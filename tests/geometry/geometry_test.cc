#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cmath>
#include <numbers>
#include <tuple>

#include "common/geometry/rotation.h"
#include "common/graph/random.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

using std::numbers::pi;

constexpr double kTolerance = 1e-13;
constexpr int kTrials = 20;

/// The exponential of a twist's 4 x 4 matrix, by its series.
Pose exp_by_series(const Twist& twist) {
  Eigen::Matrix4d generator = Eigen::Matrix4d::Zero();
  generator.topLeftCorner<3, 3>() = hat(twist.tail<3>());
  generator.topRightCorner<3, 1>() = twist.head<3>();
  Eigen::Matrix4d term = Eigen::Matrix4d::Identity();
  Eigen::Matrix4d sum = term;
  for (int power = 1; power < 40; ++power) {
    term = term * generator / power;
    sum += term;
  }
  return {sum.topLeftCorner<3, 3>(), sum.topRightCorner<3, 1>()};
}

/// One suite of laws, for each dimension and each angle of turn.
class Geometry : public testing::TestWithParam<std::tuple<int, double>> {
 protected:
  static int dimension() { return std::get<0>(GetParam()); }
  static double angle() { return std::get<1>(GetParam()); }

  Twist twist() {
    const Vector3 axis = dimension() == 2 ? Vector3(0, 0, random_.chance(0.5) ? 1 : -1)
                                          : random_.normal_vector(3).normalized();
    Twist result;
    result << random_.normal_vector(dimension()), angle() * axis;
    return result;
  }

  Pose any_pose() { return random_.pose(dimension()); }

 private:
  Random random_{1};
};

TEST_P(Geometry, PosesFormAGroup) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const Pose a = exp_twist(twist());
    const Pose b = exp_twist(twist());
    const Pose c = any_pose();
    EXPECT_LT(distance((a * b) * c, a * (b * c)), kTolerance);
    EXPECT_LT(distance(a * inverse(a), Pose{}), kTolerance);
    EXPECT_LT(distance(inverse(a) * a, Pose{}), kTolerance);
    EXPECT_LT(distance(a * between(a, c), c), kTolerance);
  }
}

TEST_P(Geometry, ExpAgreesWithItsSeries) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const Twist x = twist();
    const Pose expected = exp_by_series(x);
    EXPECT_LT(distance(exp_twist(x), expected), kTolerance);
    EXPECT_LT((exp_rotation(x.tail<3>()) - expected.rotation).norm(), kTolerance);
  }
}

TEST_P(Geometry, AdjointCarriesATwistAcrossAPose) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const Pose pose = any_pose();
    const Twist x = twist();
    EXPECT_LT(distance(pose * exp_twist(x), exp_twist(adjoint(pose) * x) * pose), kTolerance);
  }
}

TEST_P(Geometry, AngleAndQuaternionRecoverTheRotation) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const Matrix3 rotation = exp_rotation(twist().tail<3>());
    EXPECT_NEAR(rotation_angle(rotation), angle(), kTolerance * angle());
    Quaternion quaternion = to_quaternion(rotation);
    EXPECT_GE(quaternion[3], 0);
    for (double& entry : quaternion) entry *= -7;
    EXPECT_LT((from_quaternion(quaternion) - rotation).norm(), kTolerance);
  }
}

TEST_P(Geometry, NearestRotationUndoesAStretch) {
  for (int trial = 0; trial < kTrials; ++trial) {
    const Matrix3 rotation = exp_rotation(twist().tail<3>());
    const Matrix3 axes = any_pose().rotation;
    // A stretch that mirrors its weakest axis still leaves the same rotation nearest.
    const Vector3 mirroring = dimension() == 2 ? Vector3(3, -0.5, 1) : Vector3(3, 2, -0.5);
    for (const Vector3& scales : {Vector3(3, 2, 0.5), mirroring}) {
      const Matrix3 stretched = rotation * axes * scales.asDiagonal() * axes.transpose();
      EXPECT_LT((nearest_rotation(stretched, dimension()) - rotation).norm(), kTolerance);
    }
  }
}

// 0.0316 and 0.0317 lie either side of exp_twist()'s switch from series to closed form.
INSTANTIATE_TEST_SUITE_P(FromZeroToAHalfTurn, Geometry,
                         testing::Combine(testing::Values(2, 3),
                                          testing::Values(0, 1e-12, 1e-6, 0.0316, 0.0317, 1,
                                                          pi - 1e-9, pi)));

TEST(PlanarPose, TurnsAboutZAndKeepsItsHeading) {
  for (const double angle : {0.0, 1e-12, -0.7, pi - 1e-9, 1e-9 - pi}) {
    const Pose pose = planar_pose(1, 2, angle);
    EXPECT_LT(distance(pose, {exp_rotation({0, 0, angle}), {1, 2, 0}}), kTolerance);
    EXPECT_NEAR(heading(pose.rotation), angle, kTolerance * std::abs(angle));
  }
}

TEST(NearestRotation, IsARotationEvenForASingularMatrix) {
  for (const int dimension : {2, 3}) {
    const Matrix3 rotation = nearest_rotation(Matrix3::Zero(), dimension);
    EXPECT_LT((rotation.transpose() * rotation - Matrix3::Identity()).norm(), kTolerance);
    EXPECT_NEAR(rotation.determinant(), 1, kTolerance);
  }
}

}  // namespace
}  // namespace covey
