// Minimises Covey's cost with Ceres in one process, from a chordal initialisation, with no
// certificate.
//
//   ceres_peer INPUT.g2o OUTPUT.g2o THREADS FUNCTION_TOLERANCE
//
// prints {"cost": ..., "iterations": ...}. Two rotations an angle x apart differ by 8 sin^2(x / 2)
// in the squared Frobenius norm, so the rotation term needs just one residual in 2D and three in
// 3D.

#include <ceres/autodiff_cost_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/product_manifold.h>
#include <ceres/solver.h>
#include <fmt/format.h>

#include <Eigen/Geometry>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/chordal_start.h"
#include "common/geometry/rotation.h"
#include "common/graph/cost.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"

namespace covey {
namespace {

/// The initialisation is good, so begin with Gauss-Newton steps. Ceres's default of 1e4 damps the
/// long, soft modes of a pose graph, and takes up to four times the iterations.
constexpr double kInitialTrustRegion = 1e16;
constexpr int kMaxIterations = 1000;

/// The residual of a 2D edge. A pose is x, y, heading.
class PlanarEdge {
 public:
  static constexpr int kResiduals = 3;
  static constexpr int kParameters = 3;
  using Parameters = std::array<double, kParameters>;

  static ceres::Manifold* manifold() { return nullptr; }
  static Parameters pack(const Pose& pose) {
    return {pose.translation.x(), pose.translation.y(), heading(pose.rotation)};
  }
  static Pose unpack(const Parameters& p) { return planar_pose(p[0], p[1], p[2]); }

  explicit PlanarEdge(const Measurement& edge)
      : measured_(pack(edge.relative)),
        root_tau_(std::sqrt(edge.tau)),
        root_8_kappa_(std::sqrt(8 * edge.kappa)) {}

  template <typename T>
  bool operator()(const T* from, const T* to, T* residual) const {
    const auto [x, y, turn] = measured_;
    const T cosine = cos(from[2]);
    const T sine = sin(from[2]);
    residual[0] = root_tau_ * (to[0] - from[0] - (cosine * x - sine * y));
    residual[1] = root_tau_ * (to[1] - from[1] - (sine * x + cosine * y));
    residual[2] = root_8_kappa_ * sin((to[2] - from[2] - turn) / 2.0);
    return true;
  }

 private:
  Parameters measured_;
  double root_tau_;
  double root_8_kappa_;
};

/// The residual of a 3D edge. A pose is x, y, z, qx, qy, qz, qw, in one block.
class SpatialEdge {
 public:
  static constexpr int kResiduals = 6;
  static constexpr int kParameters = 7;
  using Parameters = std::array<double, kParameters>;

  static ceres::Manifold* manifold() {
    static ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>
        poses;
    return &poses;
  }
  static Parameters pack(const Pose& pose) {
    const Vector3& t = pose.translation;
    const Quaternion q = to_quaternion(pose.rotation);
    return {t.x(), t.y(), t.z(), q[0], q[1], q[2], q[3]};
  }
  static Pose unpack(const Parameters& p) {
    return {from_quaternion({p[3], p[4], p[5], p[6]}), {p[0], p[1], p[2]}};
  }

  explicit SpatialEdge(const Measurement& edge)
      : rotation_(edge.relative.rotation),
        translation_(edge.relative.translation),
        root_tau_(std::sqrt(edge.tau)),
        root_8_kappa_(std::sqrt(8 * edge.kappa)) {}

  template <typename T>
  bool operator()(const T* from, const T* to, T* residual) const {
    using Position = Eigen::Map<const Eigen::Vector3<T>>;
    using Rotation = Eigen::Map<const Eigen::Quaternion<T>>;
    const Rotation turn(from + 3);
    const Eigen::Quaternion<T> error = (turn * rotation_.cast<T>()).conjugate() * Rotation(to + 3);
    Eigen::Map<Eigen::Vector<T, kResiduals>> out(residual);
    out.template head<3>() =
        root_tau_ * (Position(to) - Position(from) - turn * translation_.cast<T>());
    out.template tail<3>() = root_8_kappa_ * error.vec();
    return true;
  }

 private:
  Eigen::Quaterniond rotation_;
  Vector3 translation_;
  double root_tau_;
  double root_8_kappa_;
};

/// Moves `poses` to a local minimum, and returns the number of linear solves.
template <typename Edge>
int refine(const PoseGraph& graph, const Components& components,
           const ceres::Solver::Options& options, Trajectory& poses) {
  using CostFunction =
      ceres::AutoDiffCostFunction<Edge, Edge::kResiduals, Edge::kParameters, Edge::kParameters>;
  std::vector<typename Edge::Parameters> blocks;
  blocks.reserve(poses.size());
  for (const Vertex& vertex : poses) blocks.push_back(Edge::pack(vertex.pose));

  ceres::Problem::Options problem_options;
  problem_options.manifold_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  problem_options.disable_all_safety_checks = true;
  ceres::Problem problem(problem_options);
  for (auto& block : blocks) {
    problem.AddParameterBlock(block.data(), Edge::kParameters, Edge::manifold());
  }
  for (const std::size_t anchor : components.lowest) {
    problem.SetParameterBlockConstant(blocks[anchor].data());
  }
  for (const Measurement& edge : graph.measurements) {
    if (edge.from == edge.to) continue;
    problem.AddResidualBlock(new CostFunction(new Edge(edge)), nullptr,
                             blocks[position_of(components.keys, edge.from)].data(),
                             blocks[position_of(components.keys, edge.to)].data());
  }

  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable()) throw std::runtime_error(summary.message);
  for (std::size_t i = 0; i < poses.size(); ++i) poses[i].pose = Edge::unpack(blocks[i]);
  return summary.num_linear_solves;
}

ceres::Solver::Options solver_options(int threads, double function_tolerance) {
  ceres::Solver::Options options;
  options.trust_region_strategy_type = ceres::LEVENBERG_MARQUARDT;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type = ceres::SUITE_SPARSE;
  options.initial_trust_region_radius = kInitialTrustRegion;
  options.max_num_iterations = kMaxIterations;
  options.function_tolerance = function_tolerance;
  options.num_threads = threads;
  options.logging_type = ceres::SILENT;
  return options;
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.size() != 4) {
    throw std::invalid_argument("usage: ceres_peer INPUT OUTPUT THREADS FUNCTION_TOLERANCE");
  }
  const auto options = solver_options(std::stoi(arguments[2]), std::stod(arguments[3]));
  const PoseGraph graph = read_g2o(arguments[0]);
  const Components components = connected_components(graph);
  Trajectory poses = chordal_start(graph, components);
  const int iterations = graph.dimension == 2
                             ? refine<PlanarEdge>(graph, components, options, poses)
                             : refine<SpatialEdge>(graph, components, options, poses);
  write_atomically(arguments[1], format_g2o(graph, poses), Durability::kScratch);
  fmt::print("{{\"cost\": {}, \"iterations\": {}}}\n", cost(graph, poses), iterations);
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  try {
    covey::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "ceres_peer: {}\n", error.what());
    return 1;
  }
}
