// Two robots drive side by side, 2 m apart, and see each other every tenth step. Each would be a
// program on its own machine; here they share one, and still talk through sockets.

#include <covey/mapper.h>

#include <cmath>
#include <cstdio>
#include <exception>

int main() try {
  covey::MapperOptions options;
  options.robots = {{"ada", "tcp://127.0.0.1:17401"}, {"bo", "tcp://127.0.0.1:17402"}};
  options.name = "ada";
  covey::Mapper ada(options);

  options.name = "bo";
  options.on_update = [](const covey::MapperState& state) {
    std::printf("epoch %u: %s\n", state.epoch, state.reason.c_str());
  };
  covey::Mapper bo(options);

  using covey::planar_pose;
  using covey::pose_key;
  const auto noise = covey::information_from_sigmas(2, 0.05, 0.01);
  for (unsigned i = 0; i < 100; ++i) {
    // Bo's odometry veers to the left, though it drives straight.
    ada.add_odometry({pose_key(0, i), pose_key(0, i + 1), planar_pose(1, 0, 0), noise});
    bo.add_odometry({pose_key(1, i), pose_key(1, i + 1), planar_pose(1, 0, 0.001), noise});
    if (i % 10 == 0) {
      ada.add_loop_closure({pose_key(0, i), pose_key(1, i), planar_pose(0, 2, 0), noise});
    }
  }

  ada.close();
  const covey::MapperState last = bo.finish();
  ada.finish();

  const covey::Pose seen = between(ada.trajectory().back().pose, bo.trajectory().back().pose);
  std::printf("bo ends %.2f m to the left of ada\n", seen.translation.y());
  const bool is_right = std::abs(seen.translation.y() - 2) < 0.1;
  return last.status == covey::Status::kCertified && is_right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
