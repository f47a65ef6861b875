// --network.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/cli/harness.h"

namespace covey {
namespace {

using testing::HasSubstr;

class NetworkFlag : public CommandTest {};

TEST_F(NetworkFlag, OtherFlagsChangeAProfileWhereverTheyStand) {
  const nlohmann::json settings =
      solve({"--drop=0", "--network=wifi", "--jitter=1ms"}).at("settings");
  EXPECT_EQ(settings.at("network"), "wifi");
  EXPECT_EQ(settings.at("delay"), "0.005s");
  EXPECT_EQ(settings.at("jitter"), "0.001s");
  EXPECT_EQ(settings.at("drop"), 0);
}

TEST_F(NetworkFlag, AFileIsKeptInTheReportAndItsOutageLosesPackets) {
  const std::string text = "[[outage]]\naround = \"robot1\"\nlength = \"2s\"\n";
  dir.write("cave.toml", text);
  const nlohmann::json result = solve({"--network=cave.toml"});
  EXPECT_EQ(result.at("status"), "certified");
  EXPECT_EQ(result.at("settings").at("network"), text);
  EXPECT_GT(result.at("bytes").at("dropped"), 0);
}

TEST_F(NetworkFlag, ABadOneIsRefusedBeforeAnythingStarts) {
  dir.write("slow.toml", "\ndelay = \"soon\"");
  dir.write("who.toml", "[[link]]\nfrom = \"ada\"\ndrop = 0.5");
  for (const auto& [value, cause] :
       {std::pair("wlan", "a TOML file, or one of: none, lan"),
        std::pair("slow.toml", "slow.toml:2: delay is 'soon'"),
        std::pair("who.toml", "names 'ada', but the team is: robot0")}) {
    const Finished finished = run({"solve", "mission.g2o", "--network", value, "--out=out"});
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.err, HasSubstr(cause));
    EXPECT_FALSE(exists(dir / "out"));
  }
}

}  // namespace
}  // namespace covey
