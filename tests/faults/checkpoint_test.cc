#include "runtime/member/checkpoint.h"

#include <gmock/gmock.h>

#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <boost/crc.hpp>

#include "common/base/errors.h"
#include "common/graph/generate.h"
#include "common/graph/partition.h"
#include "common/io/atomic_file.h"
#include "runtime/input/graph_plan.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Checkpoints : public testing::Test {
 protected:
  Checkpoints() { job.share = make_shares(graph, job.plan.ownership, 2).front(); }

  CheckpointFile file() const { return {dir.path(), job}; }
  Checkpoint at_work() const { return {.poses = job.share.graph.vertices, .frame = 77}; }

  PoseGraph graph = generate_mission({.robots = 2, .poses_per_robot = 2}).graph;
  Assignment job{plan_team(graph, 2, {}), "robot0"};
  TempDir dir;
};

TEST_F(Checkpoints, KeepTheEstimate) {
  EXPECT_FALSE(file().load().has_estimate());
  file().save(at_work());
  const Checkpoint loaded = file().load();
  EXPECT_EQ(loaded.frame, 77);
  EXPECT_EQ(loaded.finished, std::nullopt);
  ASSERT_EQ(loaded.poses.size(), 2);
  EXPECT_EQ(loaded.poses[1].pose.translation, at_work().poses[1].pose.translation);
  EXPECT_TRUE(loaded.poses[1].pose.rotation.isApprox(at_work().poses[1].pose.rotation, 1e-14));
}

TEST_F(Checkpoints, KeepTheEndOfARun) {
  file().save({.finished = net::kFirstEpoch, .is_final = true});
  EXPECT_FALSE(file().load().has_estimate());
  EXPECT_EQ(file().load().finished, net::kFirstEpoch);
  EXPECT_TRUE(file().load().is_final);
}

TEST_F(Checkpoints, ServeOnlyTheSameTask) {
  file().save(at_work());
  job.plan.settings.time_limit = net::Seconds(5);
  EXPECT_TRUE(file().load().has_estimate());
  find_setting(kNetworkSetting)->apply(kNetworkSetting, "radio", job.plan.settings);
  EXPECT_TRUE(file().load().has_estimate());
  const Assignment same = job;
  job.plan.settings.solve.method = Method::kRbcd;
  EXPECT_FALSE(file().load().has_estimate());
  job = same;
  job.share.graph.measurements.pop_back();
  EXPECT_FALSE(file().load().has_estimate());
}

TEST_F(Checkpoints, AnyDamageIsNoticedAndTheFileIsKept) {
  file().save(at_work());
  spdlog::set_level(spdlog::level::err);
  const std::string whole = read_file(dir / "robot0.checkpoint");
  for (std::size_t at = 0; at < whole.size(); at += 7) {
    std::string flipped = whole;
    flipped[at] ^= 1;
    for (const std::string& damaged : {flipped, whole.substr(0, at)}) {
      dir.write("robot0.checkpoint", damaged);
      ASSERT_FALSE(file().load().has_estimate()) << at;
      ASSERT_EQ(read_file(dir / "robot0.checkpoint.damaged"), damaged);
    }
  }
}

TEST_F(Checkpoints, ALaterFormatIsRefusedAndLeftAlone) {
  const std::string body = "\x08\x02";
  boost::crc_32_type crc;
  crc.process_bytes(body.data(), body.size());
  dir.write("robot0.checkpoint", fmt::format("covey checkpoint\n{}{:08x}", body, crc.checksum()));
  EXPECT_THAT([&] { file().load(); }, ThrowsMessage<InputError>(HasSubstr("it has format 2")));
  EXPECT_TRUE(std::filesystem::exists(dir / "robot0.checkpoint"));
}

}  // namespace
}  // namespace covey
