// Members whose processors round differently. Rounding modes and moved ghosts stand in for them;
// tests/portability/arm64.sh runs real ones.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cfenv>
#include <cmath>
#include <future>
#include <map>
#include <set>

#include "agent/certificate/certify.h"
#include "agent/init/frame_fit.h"
#include "agent/larpg/larpg.h"
#include "agent/peer/exchange.h"
#include "agent/robust/kept_edges.h"
#include "agent/solve.h"
#include "common/base/hash.h"
#include "common/geometry/rotation.h"
#include "common/graph/cost.h"
#include "common/graph/cost_terms.h"
#include "common/graph/partition.h"
#include "common/graph/random.h"
#include "common/linalg/ritz.h"
#include "common/linalg/symmetric_eigen.h"
#include "common/net/memory_network.h"
#include "common/scene/generate.h"
#include "common/scene/shares.h"
#include "runtime/launch/in_process.h"
#include "server/hub.h"
#include "server/larpg/hub.h"
#include "tests/agent/rig.h"

namespace covey {
namespace {

constexpr int kMixedRobots = 3;

/// Runs three agents and a server, each in a rounding mode of its own.
void run_mixed_team(const std::function<void(Team&)>& agent,
                    const std::function<void(Team&)>& hub) {
  constexpr std::array kModes{FE_UPWARD, FE_TONEAREST, FE_DOWNWARD, FE_TOWARDZERO};
  const Roster roster = roster_of(kMixedRobots);
  net::MemoryNetwork network(kModes.size());
  const StopSource stop;
  std::vector<std::future<void>> members;
  members.reserve(kModes.size());
  for (MemberId id = 0; id < kModes.size(); ++id) {
    members.push_back(std::async(std::launch::async, [&, id] {
      ASSERT_EQ(std::fesetround(kModes[id]), 0);
      Team team(roster, id, network.transport(id), stop);
      (id == roster.hub() ? hub : agent)(team);
    }));
  }
  for (std::future<void>& member : members) member.get();
}

/// Expects every agent to certify, and its certificate to cover the poses of all owners.
void expect_mixed_team_certifies(const PoseGraph& graph, const SolveOptions& options) {
  const std::vector<Share> shares =
      make_shares(graph, cut_into_runs(graph, kMixedRobots), kMixedRobots);
  std::array<AgentResult, kMixedRobots> results;
  run_mixed_team(
      [&](Team& team) {
        SilentObserver observer;
        results[team.member_id()] = solve(team, shares[team.member_id()], options, observer);
      },
      [](Team& team) { serve(team); });

  Trajectory solution;
  for (const AgentResult& result : results) {
    ASSERT_EQ(result.outcome.status, Status::kCertified) << result.outcome.reason;
    solution.insert(solution.end(), result.trajectory.begin(), result.trajectory.end());
  }
  double reached = 0;
  for (const Term& term : cost_terms(graph, solution, resolved(options).model, shares[0].ownership))
    reached += term.cost();
  for (const AgentResult& result : results) {
    EXPECT_TRUE(certifies(result.outcome, reached));
    EXPECT_LE(result.outcome.lower_bound, reached);
  }
}

PoseGraph small_graph(int dimension, double outliers = 0) {
  return generate_mission({.dimension = dimension,
                           .robots = kMixedRobots,
                           .poses_per_robot = 27,
                           .loop_probability = 0.6,
                           .outlier_fraction = outliers})
      .graph;
}

TEST(MixedProcessors, TeamsCertifyWhateverEachMembersRoundingMode) {
  for (const int dimension : {2, 3}) {
    SCOPED_TRACE(dimension);
    const PoseGraph graph = small_graph(dimension);
    expect_mixed_team_certifies(graph, {});
    expect_mixed_team_certifies(
        graph, {.method = Method::kAcceleratedRbcd, .certify = Certify::kCholesky});
    expect_mixed_team_certifies(
        graph, {.method = Method::kLaplacian, .model = {.distance = Distance::kGeodesic}});
    expect_mixed_team_certifies(small_graph(dimension, 0.3), {.model = {.robust = true}});
  }
}

TEST(MixedProcessors, CopiesOfLandmarksStayTogetherThroughBundleAdjustment) {
  for (const SceneKind kind : {SceneKind::kCameras, SceneKind::kObjects}) {
    std::vector<Scene> shares =
        make_shares(generate_scene({.kind = kind, .frames = 12, .landmarks_per_frame = 10}).scene,
                    kMixedRobots);
    SharedMap map;
    const LarpgOptions options{.tolerance = 1e-12, .max_iterations = 300};
    run_mixed_team(
        [&](Team& team) {
          SilentObserver observer;
          Scene& share = shares[team.member_id()];
          adopt(adjust(team, share, options, observer).estimate, share);
        },
        [&](Team& team) { map = serve_larpg(team, options); });
    ASSERT_NE(map.outcome.status, Status::kFailed) << map.outcome.reason;

    std::map<std::uint64_t, Pose> at_hub;
    for (const Landmark& landmark : map.landmarks) at_hub[landmark.id] = landmark.pose;
    double drift = 0;
    for (const Scene& share : shares) {
      for (const Landmark& landmark : share.landmarks) {
        if (!at_hub.contains(landmark.id)) continue;
        const Pose error = between(at_hub[landmark.id], landmark.pose);
        drift = std::max({drift, error.translation.norm(), rotation_angle(error.rotation)});
      }
    }
    EXPECT_GT(drift, 0);
    EXPECT_LT(drift, 1e-7);
  }
}

TEST(MixedProcessors, TheChecksumShowsOneBitOfOneGhost) {
  const PoseGraph graph = small_graph(3);
  in_each_robot(graph, kMixedRobots, graph.vertices, [](const AgentContext& agent, Lifted& x) {
    const Index rows = pose_rows(agent.graph);
    const auto team_checksum = [&] {
      std::array sum{ghost_checksum(agent.graph, rows, x)};
      agent.comm.add_up(sum);
      return sum[0];
    };
    exchange_rows(agent, rows, x);
    EXPECT_EQ(team_checksum(), 0);
    double& last = x(x.rows() - 1, x.cols() - 1);
    if (agent.graph.member_id == 1) last = std::nextafter(last, HUGE_VAL);
    EXPECT_NE(team_checksum(), 0);
  });
}

// Each robot's ghosts fit its own poses, but the robots do not fit each other. At the ghosts, the
// cost is therefore the optimum.
TEST(MixedProcessors, GhostsThatHaveLeftTheirOwnersEarnNoCertificate) {
  for (const PoseGraph& graph : {small_graph(3), lattice(6, 4, 3).graph}) {
    const Trajectory optimum = solve_in_process(graph, 1, {}).solution;
    std::array<Certificate, kMixedRobots> found;
    const Trajectory owners =
        in_each_robot(graph, kMixedRobots, optimum, [&](const AgentContext& agent, Lifted& x) {
          if (agent.graph.member_id == 1) translation_rows(agent.graph, x).array() += 1;
          TranslationSolver translations(agent);
          found[agent.graph.member_id] = certify(agent, translations, 1e-5, x);
        });
    for (const Certificate& certificate : found) {
      EXPECT_NEAR(certificate.cost, cost(graph, owners), 1e-9 * certificate.cost);
      EXPECT_FALSE(certificate.certifies(certificate.cost, 1e-5));
    }
  }
}

TEST(MixedProcessors, NeighboursKeepTheSameEdgesThoughTheirCostsStraddleTheCeiling) {
  const Mission mission = lattice(4, 3, 2);
  const std::vector<Share> shares = make_shares(mission.graph, cut_into_runs(mission.graph, 2), 2);
  for (const MemberId doubter : {0, 1}) {
    std::array<std::set<std::pair<Key, Key>>, 2> kept;
    const auto classify = [&](const AgentContext& agent, Poses& poses) {
      const MemberId robot = agent.graph.member_id;
      const Share& share = shares[robot];
      Stage stage{LocalGraph(share, {.robust = true}), poses};
      for (int ghost = stage.graph.own; robot == doubter && ghost < stage.graph.size(); ++ghost)
        stage.poses[ghost].translation.x() += 10;
      const KeptEdges edges(share, agent, stage, own_outliers(share, stage));
      for (const Measurement& edge : edges.share().graph.measurements) {
        if (share.ownership.owner(edge.from) != share.ownership.owner(edge.to))
          kept[robot].emplace(edge.from, edge.to);
      }
    };
    in_each_robot(mission.graph, 2, mission.ground_truth, classify);
    EXPECT_EQ(kept[0], kept[1]);
    // All three shared edges begin in robot 1, which therefore classifies them.
    EXPECT_EQ(kept[0].size(), doubter == 1 ? 0 : 3);
  }
}

/// Returns a symmetric matrix of whole numbers in which every eigenvalue is repeated, as in planar
/// rotation averaging.
Matrix with_repeated_eigenvalues(std::uint64_t seed, double diagonal) {
  Random random(seed);
  Matrix matrix = diagonal * Matrix::Identity(6, 6);
  for (Index j = 0; j < 6; j += 2) {
    for (Index i = j + 2; i < 6; i += 2) {
      const auto real = static_cast<double>(random.below(9));
      const auto imaginary = static_cast<double>(random.below(9));
      matrix.block<2, 2>(i, j) << real, -imaginary, imaginary, real;
    }
  }
  return matrix.selfadjointView<Eigen::Lower>();
}

TEST(MixedProcessors, JacobisMethodDecomposesAMatrix) {
  const Matrix matrix = with_repeated_eigenvalues(1, 2);
  const auto [values, vectors] = symmetric_eigen(matrix);
  EXPECT_TRUE(std::is_sorted(values.begin(), values.end()));
  EXPECT_LT((vectors.transpose().lazyProduct(vectors) - Matrix::Identity(6, 6)).norm(), 1e-14);
  EXPECT_LT((matrix.lazyProduct(vectors) - vectors * values.asDiagonal()).norm(), 1e-13);
}

// Every member must choose the same vectors, so their bits are part of the protocol. This digest
// is the same on x86-64 and on arm64.
TEST(MixedProcessors, RitzVectorsHaveTheSameBitsEverywhere) {
  std::uint64_t digest = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const RitzPairs pairs = lowest_ritz_pairs(with_repeated_eigenvalues(seed, 1),
                                              with_repeated_eigenvalues(seed + 100, 30), 2);
    for (const double weight : entries(pairs.weights))
      digest = hash_of(std::to_string(std::bit_cast<std::uint64_t>(weight)), digest);
  }
  EXPECT_EQ(digest, 0x1022D58AECECA88EU);
}

TEST(MixedProcessors, TheAgreedFitOfPointsIsTheBestEvenOnALine) {
  Random random(1);
  for (const int spread : {1, 2, 3}) {
    const Pose motion = random.pose(3, 10);
    std::vector<Vector3> points;
    Moments moments = Moments::Zero();
    for (int k = 0; k < 5; ++k) {
      const Pose point{.translation = points.emplace_back(random.normal_vector(spread))};
      moments += moments_of({motion * point, point, 0, 1});
    }
    const Pose error = between(motion, best_motion(moments, 3));
    for (const Vector3& point : points)
      EXPECT_LT((error.rotation * point + error.translation - point).norm(), 1e-12);
  }
}

}  // namespace
}  // namespace covey
