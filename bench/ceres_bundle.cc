// Central bundle adjustment of a BAL file with Ceres, as its own example sets it up: automatic
// derivatives, Levenberg-Marquardt and the sparse Schur solver, on one thread.
//
//   ceres_bundle INPUT held|free ITERATIONS
//
// Prints JSON: the cost after each iteration, the wall time from the start of the process until
// then, and the CPU time of the solver.

#include <ceres/ceres.h>
#include <ceres/rotation.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <chrono>
#include <ctime>
#include <exception>
#include <string>
#include <vector>

#include "common/geometry/rotation.h"
#include "common/scene_io/files.h"

namespace covey {
namespace {

using Clock = std::chrono::steady_clock;

/// A camera's rotation vector, its translation, and then f, k1 and k2.
using Camera = std::array<double, 9>;
constexpr int kPoseSize = 6;
constexpr int kCameraSize = 9;

/// The reprojection error for a camera with `Size` free parameters. Fixed intrinsics are constants,
/// so they cost no derivatives.
template <int Size>
struct Reprojection {
  template <class T>
  bool operator()(const T* camera, const T* point, T* residual) const {
    std::array<T, 3> p;
    ceres::AngleAxisRotatePoint(camera, point, p.data());
    const T depth = -(p[2] + camera[5]);
    const T x = (p[0] + camera[3]) / depth;
    const T y = (p[1] + camera[4]) / depth;
    const T square = x * x + y * y;
    const auto scale_by = [&](const auto* k) {
      return k[0] * (1.0 + square * (k[1] + square * k[2]));
    };
    const T scale = Size == kCameraSize ? scale_by(camera + kPoseSize) : scale_by(lens.data());
    residual[0] = scale * x - pixel.x();
    residual[1] = scale * y - pixel.y();
    return true;
  }

  Vector3 pixel;
  Vector3 lens;
};

template <int Size>
ceres::CostFunction* reprojection(const Vector3& pixel, const Vector3& lens) {
  return new ceres::AutoDiffCostFunction<Reprojection<Size>, 2, Size, 3>(
      new Reprojection<Size>{pixel, lens});
}

std::vector<Camera> cameras_of(const Scene& scene) {
  std::vector<Camera> cameras;
  for (const Frame& frame : scene.frames) {
    const Pose pose = inverse(frame.pose);
    Eigen::Map<Eigen::Matrix<double, kCameraSize, 1>>(cameras.emplace_back().data())
        << log_rotation(pose.rotation),
        pose.translation, scene.lenses[frame.lens].parameters;
  }
  return cameras;
}

void adjust(const std::string& input, bool refine, int iterations) {
  const Clock::time_point start = Clock::now();
  Scene scene = read_scene(input);
  std::vector<Camera> cameras = cameras_of(scene);

  ceres::Problem problem;
  ceres::Solver::Options options;
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  for (const Observation& seen : scene.observations) {
    const Vector3& lens = scene.lenses[scene.frames[seen.frame].lens].parameters;
    double* camera = cameras[seen.frame].data();
    double* point = scene.landmarks[seen.landmark].pose.translation.data();
    problem.AddResidualBlock(refine ? reprojection<kCameraSize>(seen.position, lens)
                                    : reprojection<kPoseSize>(seen.position, lens),
                             nullptr, camera, point);
    options.linear_solver_ordering->AddElementToGroup(point, 0);
    options.linear_solver_ordering->AddElementToGroup(camera, 1);
  }
  options.linear_solver_type = ceres::SPARSE_SCHUR;
  options.max_num_iterations = iterations;
  options.logging_type = ceres::SILENT;

  const double before = std::chrono::duration<double>(Clock::now() - start).count();
  const std::clock_t cpu_before = std::clock();
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  const double cpu = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC;

  std::vector<double> costs;
  std::vector<double> seconds;
  for (const ceres::IterationSummary& iteration : summary.iterations) {
    costs.push_back(iteration.step_is_successful || costs.empty() ? iteration.cost : costs.back());
    seconds.push_back(before + iteration.cumulative_time_in_seconds);
  }
  fmt::print("{{\"costs\": [{}], \"seconds\": [{}], \"cpu_seconds\": {}}}\n",
             fmt::join(costs, ", "), fmt::join(seconds, ", "), cpu);
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  if (words.size() != 4) {
    fmt::print(stderr, "usage: ceres_bundle INPUT held|free ITERATIONS\n");
    return 2;
  }
  try {
    covey::adjust(words[1], words[2] == "free", std::stoi(words[3]));
  } catch (const std::exception& error) {
    fmt::print(stderr, "ceres_bundle: {}\n", error.what());
    return 1;
  }
  return 0;
}
