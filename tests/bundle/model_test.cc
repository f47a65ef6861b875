// Derivatives, the selected inverse, the lazy blocks and the safeguard, each on its own.

#include <gmock/gmock.h>

#include <limits>

#include "agent/larpg/selected_inverse.h"
#include "common/geometry/rotation.h"
#include "common/graph/random.h"
#include "common/larpg/messages.h"
#include "common/linalg/cholesky.h"
#include "common/scene/generate.h"
#include "common/scene/residuals.h"
#include "common/wire/message.h"
#include "server/larpg/safeguard.h"

namespace covey::larpg {
namespace {

using testing::ElementsAre;

template <class Residual>
void check_derivatives(const Scene& scene) {
  constexpr double kNudge = 1e-6;
  const Estimate at = estimate_of(scene);
  for (const Observation& seen : scene.observations) {
    const auto check = [&](const auto& derivative, auto list, int place) {
      using Step = Vector<std::decay_t<decltype(derivative)>::ColsAtCompileTime>;
      const auto value = [&](const Step& step) {
        Estimate near = at;
        (near.*list)[place] = moved((at.*list)[place], step);
        Residual residual;
        evaluate(scene, near, seen, residual);
        return residual.value;
      };
      for (int k = 0; k < derivative.cols(); ++k) {
        const auto slope =
            ((value(kNudge * Step::Unit(k)) - value(-kNudge * Step::Unit(k))) / (2 * kNudge))
                .eval();
        EXPECT_LT((slope - derivative.col(k)).norm(), 1e-6 * (1 + derivative.norm()));
      }
    };
    Residual residual;
    evaluate(scene, at, seen, residual);
    check(residual.by_frame, &Estimate::frames, seen.frame);
    check(residual.by_landmark, &Estimate::landmarks, seen.landmark);
    if (!scene.lenses.empty()) check(residual.by_lens, &Estimate::lenses, seen.frame);
  }
}

Scene few_observations(SceneKind kind) {
  return generate_scene({.kind = kind, .frames = 4, .landmarks_per_frame = 2, .disturbance = 5})
      .scene;
}

TEST(Residuals, DerivativesAgreeWithFiniteDifferences) {
  check_derivatives<ScanResidual>(few_observations(SceneKind::kScans));
  check_derivatives<ObjectResidual>(few_observations(SceneKind::kObjects));
  for (const std::string_view name :
       {"SIMPLE_PINHOLE", "PINHOLE", "SIMPLE_RADIAL", "RADIAL", "BAL"}) {
    SCOPED_TRACE(name);
    Scene scene = few_observations(SceneKind::kCameras);
    for (Lens& lens : scene.lenses) {
      lens.model = *parse_lens_model(name);
      lens.parameters = {500, lens.model == LensModel::kPinhole ? 450 : -0.2, 0.1};
      lens.parameters.tail(3 - parameter_count(lens.model)).setZero();
    }
    check_derivatives<CameraResidual>(scene);
  }
}

TEST(Residuals, LensesProjectAsTheirFormatsSay) {
  const Vector3 point(2, 4, 4);  // q = (0.5, 1), and r^2 = 1.25.
  const auto pixel = [&](LensModel model, const Vector3& parameters, const Vector2& centre) {
    return project({0, model, parameters, centre}, point).pixel;
  };
  EXPECT_EQ(pixel(LensModel::kSimplePinhole, {8, 0, 0}, {10, 20}), Vector2(14, 28));
  EXPECT_EQ(pixel(LensModel::kPinhole, {8, 2, 0}, {10, 20}), Vector2(14, 22));
  EXPECT_EQ(pixel(LensModel::kSimpleRadial, {8, 4, 0}, {10, 20}), Vector2(34, 68));
  EXPECT_EQ(pixel(LensModel::kRadial, {8, 4, 16}, {10, 20}), Vector2(134, 268));
  EXPECT_EQ(pixel(LensModel::kBal, {8, 4, 16}, {0, 0}), Vector2(-124, -248));
}

TEST(SelectedInverse, AgreesWithSolvesOnSparseAndOnDenseFactors) {
  constexpr int kNodes = 40;
  for (const int links : {30, 60, 300}) {
    Random random(links);
    std::vector<std::pair<int, int>> pairs(links);
    for (auto& pair : pairs) pair = {random.below(kNodes), random.below(kNodes)};
    const BlockPattern pattern = pattern_of_graph(kNodes, pairs);
    BlockMatrix matrix(pattern, 6);
    for (int column = 0; column < kNodes; ++column) {
      matrix.block<6>(0, column) = 30 * Matrix6::Identity();
      for (int depth = 1; depth < std::ssize(pattern.column(column)); ++depth) {
        matrix.block<6>(depth, column) = adjoint(random.pose(3));
      }
    }
    Cholesky cholesky(pattern, fill_reducing_ordering(pattern, kNodes, kNodes), 6);
    ASSERT_TRUE(cholesky.factorise(matrix));
    Matrix whole = Matrix::Identity(6 * kNodes, 6 * kNodes);
    cholesky.solve(whole);
    const SelectedInverse inverse(cholesky.interior());
    for (const auto& [a, b] : pairs) {
      EXPECT_LT((inverse.block(a, b) - whole.block<6, 6>(6 * a, 6 * b)).norm(), 1e-14);
    }
  }
}

Block<3> random_block(Random& random) {
  const Matrix3 root = random.rotation(3) * random.normal_vector(3).asDiagonal();
  return {root * root.transpose(), random.normal_vector(3)};
}

Changes through_the_wire(const Changes& changes, std::size_t count) {
  v1::BlockChanges message;
  write_changes(changes, count, message);
  return read_changes(wire::parse<v1::BlockChanges>(message.SerializeAsString()), count, 3);
}

TEST(LazyBlocks, BothEndsStayEqualToTheBitAndWithinTheTolerance) {
  constexpr std::size_t kCount = 100;
  Random random(1);
  LazyBlocks<3> sender(kCount);
  LazyBlocks<3> receiver(kCount);
  Blocks<3> fresh(kCount);
  Metrics<3> metrics(kCount);
  for (int round = 0; round < 30; ++round) {
    for (std::size_t k = 0; k < kCount; ++k) {
      if (random.chance(1.0 / (1 + round))) fresh[k] = random_block(random);
      metrics[k] = Metric<3>(random_block(random).curvature, 0.01);
    }
    const double tolerance = round % 7 == 0 ? 0 : 0.1;
    Changes sent;
    sender.compare_curvatures(fresh, metrics, tolerance, sent);
    sender.compare_gradients(fresh, metrics, tolerance, sent);
    const Changes heard = through_the_wire(sent, kCount);
    sender.apply_curvatures(sent);
    sender.apply_gradients(sent, metrics);
    receiver.apply_curvatures(heard);
    receiver.apply_gradients(heard, metrics);
    for (std::size_t k = 0; k < kCount; ++k) {
      const Block<3>& held = receiver.held()[k];
      ASSERT_EQ(held.curvature, sender.held()[k].curvature);
      ASSERT_EQ(held.gradient, sender.held()[k].gradient);
      ASSERT_LE((metrics[k].whiten * (held.gradient - fresh[k].gradient)).norm(), tolerance + 1e-4);
    }
  }
}

TEST(LazyBlocks, OnlyBlocksThatMeetTheirTriggerAreSent) {
  Blocks<3> fresh(3, {Matrix3::Identity(), Vector3::Zero()});
  const Metrics<3> metrics(3, Metric<3>(4 * Matrix3::Identity(), 0));
  LazyBlocks<3> sender(3);
  Changes first;
  sender.compare_curvatures(fresh, metrics, 0.1, first);
  sender.apply_curvatures(first);
  EXPECT_THAT(first.curvatures.places, ElementsAre(0, 1, 2));

  fresh[0] = {1.1 * Matrix3::Identity(), {2.1, 0, 0}};
  fresh[2] = {1.2 * Matrix3::Identity(), {1.9, 0, 0}};
  Changes second;
  sender.compare_curvatures(fresh, metrics, 0.1, second);
  sender.compare_gradients(fresh, metrics, 1, second);
  EXPECT_THAT(second.curvatures.places, ElementsAre(2));
  EXPECT_THAT(second.gradients.places, ElementsAre(0));
}

TEST(LazyBlocks, AnObjectsOldBlocksKeepTheirDirectionInTheWorld) {
  Random random(2);
  const Pose before = random.pose(3);
  Twist step;
  step << random.normal_vector(3), random.normal_vector(3);
  const Twist gradient = Twist::LinSpaced(1, 6);
  const Blocks<6> fresh{{gradient * gradient.transpose(), gradient}};
  const Metrics<6> metrics(1);
  LazyBlocks<6> blocks(1);
  Changes changes;
  blocks.compare_curvatures(fresh, metrics, 0, changes);
  blocks.compare_gradients(fresh, metrics, 0, changes);
  blocks.apply_curvatures(changes);
  blocks.apply_gradients(changes, metrics);

  blocks.transport(std::vector{step});
  const auto& [curvature, carried] = blocks.held().front();
  for (const int part : {0, 3}) {
    EXPECT_LT((moved(before, step).rotation * carried.segment<3>(part) -
               before.rotation * gradient.segment<3>(part))
                  .norm(),
              1e-12);
  }
  EXPECT_LT((curvature - carried * carried.transpose()).norm(), 1e-12);
}

TEST(Messages, MalformedChangesAreRefused) {
  const auto refuses = [](auto spoil) {
    v1::BlockChanges message;
    write_changes({{{1}, {1, 0, 0, 1, 0, 1}}, {{0, 2, 3}, std::vector<double>(9, 1)}, 0.5}, 9,
                  message);
    EXPECT_NO_THROW(read_changes(message, 9, 3));
    spoil(message);
    EXPECT_THROW(read_changes(message, 9, 3), ProtocolError);
  };
  refuses([](auto& message) { message.mutable_curved()->set_steps(0, 10); });
  refuses([](auto& message) { message.mutable_curved()->set_all(true); });
  refuses([](auto& message) { message.mutable_sloped()->set_mask("x"); });
  refuses([](auto& message) { message.add_multiples(1); });
  refuses([](auto& message) { message.set_quantum(-1); });
  refuses([](auto& message) { message.mutable_curvatures()->set_singles(0, NAN); });
}

TEST(Safeguard, UndoesARiseTightensTheTriggersAndBlamesTheRightCause) {
  const auto after = [](const Trial& trial) {
    Safeguard safeguard({}, 100, 1);
    EXPECT_TRUE(safeguard.keep_trial({10}));
    safeguard.note_energy(1);
    const StepSettings before = safeguard.step_settings();
    EXPECT_FALSE(safeguard.keep_trial(trial));
    EXPECT_EQ(safeguard.cost(), 10);
    const StepSettings step_settings = safeguard.step_settings();
    EXPECT_LT(step_settings.gradient_tolerance, before.gradient_tolerance);
    EXPECT_EQ(step_settings.curvature_tolerance < before.curvature_tolerance,
              step_settings.step < before.step);
    return std::pair(step_settings.step<before.step, step_settings.damping> before.damping);
  };
  EXPECT_EQ(after({11, 1}), std::pair(true, false));
  EXPECT_EQ(after({11, -1}), std::pair(false, true));
  EXPECT_EQ(after({std::numeric_limits<double>::infinity(), 1}), std::pair(false, true));
}

}  // namespace
}  // namespace covey::larpg
