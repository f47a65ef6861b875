// What covey split and covey keygen leave for a deployment. tests/containers runs it.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "common/io/atomic_file.h"
#include "common/net/loopback.h"
#include "common/os/child.h"
#include "runtime/config/keys.h"
#include "runtime/config/team_file.h"
#include "tests/cli/harness.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Split : public CommandTest {
 protected:
  Finished split(const Arguments& flags = {}) const {
    return run(Arguments{"split", "mission.g2o", "--out=team"} + flags);
  }

  std::string text(const std::string& name) const { return read_file(dir / "team" / name); }

  TeamPlan team(const std::string& name = "team.toml") const {
    return read_team_file(dir / "team" / name);
  }

  std::vector<std::string> addresses(const std::string& name = "team.toml") const {
    const TeamPlan plan = team(name);
    std::vector<std::string> texts(plan.members());
    for (MemberId id = 0; id < plan.members(); ++id) texts[id] = plan.address(id).text();
    return texts;
  }
};

TEST_F(Split, KeepsEachSecretInItsOwnFileAlone) {
  ASSERT_EQ(split({"--topology=server"}).code, 0);
  const TeamPlan plan = team();
  for (MemberId id = 0; id < plan.members(); ++id) {
    const std::string secret = read_secret_key(plan.key_file(id));
    EXPECT_EQ(public_key_of(secret), plan.public_key(id));
    for (const fs::directory_entry& file : fs::recursive_directory_iterator(dir / "team")) {
      if (file.is_directory() || file.path() == plan.key_file(id)) continue;
      EXPECT_THAT(read_file(file), Not(HasSubstr(secret))) << file;
    }
  }
}

TEST_F(Split, DescribesOneTeamOnLoopbackAndInContainers) {
  ASSERT_EQ(split({"--agents=2", "--topology=server", "--delay=5ms"}).code, 0);
  EXPECT_THAT(addresses("containers.toml"),
              ElementsAre("tcp://robot0:7400", "tcp://robot1:7400", "tcp://server:7400"));
  const TeamPlan local = team();
  TeamPlan contained = team("containers.toml");
  for (MemberId id = 0; id < local.members(); ++id) {
    EXPECT_TRUE(is_loopback(local.address(id)));
    contained.address(id) = local.address(id);
  }
  EXPECT_EQ(format_team_file(contained), format_team_file(local));
}

TEST_F(Split, GoesWithoutKeysOnlyIfAsked) {
  const Finished finished = split({"--insecure", "--hosts=a.invalid,b.invalid"});
  EXPECT_THAT(finished.out, HasSubstr("--name robot1 --insecure"));
  EXPECT_FALSE(team().has_keys());
  EXPECT_FALSE(fs::exists(dir / "team/keys"));
  EXPECT_THAT(text("docker-compose.yml"), HasSubstr(R"(["robot1", --insecure])"));
  EXPECT_THAT(text("kubernetes/team.yaml"), Not(HasSubstr("secret")));
}

TEST_F(Split, GivesEachHostAMemberAndAFreePort) {
  const Finished finished =
      split({"--topology=server", "--hosts=A.invalid, a.invalid:7400,[2001:db8::1],192.0.2.1:9"});
  EXPECT_THAT(addresses(), ElementsAre("tcp://a.invalid:7401", "tcp://a.invalid:7400",
                                       "tcp://[2001:db8::1]:7400", "tcp://192.0.2.1:9"));
  EXPECT_THAT(finished.out, HasSubstr("team.toml robot2.g2o keys/robot2.key\n"));
}

TEST_F(Split, RefusesBadHostsAndImagesBeforeItWrites) {
  const std::vector<std::pair<Arguments, std::string>> cases = {
      {{"--hosts=a,b", "--agents=3"}, "lists 2, but needs one for each of: robot0, robot1, robot2"},
      {{"--hosts=a", "--topology=server"}, "robot4, server"},
      {{"--hosts=a,,b"}, "has '', but a host"},
      {{"--hosts=a,b c"}, "has 'b c', but a host"},
      {{"--hosts=a,$(b)"}, "but a host"},
      {{"--hosts=a,me@b"}, "but a host"},
      {{"--hosts=a,*"}, "but a host"},
      {{"--hosts=a,0.0.0.0"}, "but a host"},
      {{"--hosts=a,192.0.2"}, "but a host"},
      {{"--hosts=a,2001:db8::1"}, "square brackets"},
      {{"--hosts=a,b:0"}, "from 1 to 65535"},
      {{"--hosts=a,b:65536"}, "from 1 to 65535"},
      {{"--hosts=a:5,A:5"}, "'a:5', twice"},
      {{"--hosts=a,localhost"}, "cannot reach"},
      {{"--image=a\"\n  b: ${c}"}, "must be an image's name"},
  };
  for (const auto& [flags, cause] : cases) {
    const Finished finished = split(flags);
    EXPECT_EQ(finished.code, 2) << cause;
    EXPECT_THAT(finished.err, HasSubstr(cause));
  }
  EXPECT_FALSE(fs::exists(dir / "team"));
}

TEST_F(Split, LosesNothingInAFolderThatIsInUse) {
  ASSERT_EQ(split({"--agents=2"}).err, "");
  const std::string key = text("keys/robot1.key");
  const std::string share = text("robot1.g2o");
  dir.write("team/team.toml", "edited");
  dir.write("team/docker-compose.yml", "mine");

  EXPECT_THAT(split({"--agents=3"}).err, HasSubstr("kept in team/.previous-1"));
  EXPECT_THAT(split({"--agents=3"}).err, HasSubstr("kept in team/.previous-2"));
  EXPECT_EQ(text(".previous-1/team.toml"), "edited");
  EXPECT_EQ(text(".previous-1/docker-compose.yml"), "mine");
  EXPECT_EQ(text(".previous-1/robot1.g2o"), share);
  EXPECT_FALSE(fs::exists(dir / "team/.previous-2/robot1.g2o"));
  EXPECT_EQ(text("keys/robot1.key"), key);
  EXPECT_EQ(team().public_key(1), public_key_of(read_secret_key(dir / "team/keys/robot1.key")));
  // The folder is still a team of files.
  EXPECT_EQ(run({"solve", "team", "--out=out"}).err, "");
  EXPECT_EQ(report().at("agents").size(), 3);
}

TEST_F(Split, RefusesOneKeyForTwoMembers) {
  ASSERT_EQ(split({"--agents=2"}).code, 0);
  fs::copy_file(dir / "team/keys/robot0.key", dir / "team/keys/robot2.key");
  EXPECT_THAT(split({"--agents=3"}).err, HasSubstr("robot0 has this key too"));
  EXPECT_EQ(team().agents.size(), 2);
}

TEST_F(Split, LeavesLargeInputsOutOfConfigMaps) {
  ASSERT_EQ(split().code, 0);
  EXPECT_THAT(text("kustomization.yaml"), HasSubstr("robot0.g2o"));
  ASSERT_EQ(run({"generate", "grid", "--agents=2", "--poses=3000", "--out=mission.g2o"}).code, 0);
  ASSERT_EQ(split({"--agents=2"}).code, 0);
  ASSERT_GT(text("robot0.g2o").size(), 1 << 20);
  EXPECT_THAT(text("kustomization.yaml"), Not(HasSubstr("robot0.g2o")));
  EXPECT_THAT(text("kubernetes/team.yaml"), HasSubstr("claimName: inputs"));
}

TEST_F(Split, MakesJobsThatOutliveADisruption) {
  ASSERT_EQ(split({"--agents=2"}).code, 0);
  for (const char* part : {R"(/team, "robot1", --on-signal=leave])",
                           "{action: Ignore, onPodConditions: [{type: DisruptionTarget,",
                           "{action: Ignore, onExitCodes: {operator: In, values: [4]}}",
                           "protocol: UDP, port: 7400", "protocol: TCP, port: 7400"}) {
    EXPECT_THAT(text("kubernetes/team.yaml"), HasSubstr(part));
  }
}

TEST_F(Split, CollectsEachVolumeThroughItsOwnPodAndMerges) {
  ASSERT_EQ(split({"--agents=2"}).code, 0);
  const auto agent = [](const std::string& name) {
    return Arguments{"agent", "--team=team/team.toml", "--name", name, "--out=collect-" + name};
  };
  Process first(dir.path(), agent("robot0"));
  ASSERT_EQ(run(agent("robot1")).code, 0);
  ASSERT_EQ(first.wait().code, 0);

  // This kubectl serves each Pod that collect.yaml names from the folder of that name.
  fs::create_directory(dir / "bin");
  fs::create_symlink(COVEY_EXECUTABLE, dir / "bin/covey");
  fs::permissions(dir.write("bin/kubectl", R"(#!/bin/sh
echo "$@" >>calls
[ "$3" != exec ] || { grep -q "name: $4," team/kubernetes/collect.yaml && tar -c -C "$4" .; }
)"),
                  fs::perms::owner_all);
  const auto collect = [&] {
    const char* script =
        R"(cd "$0" && PATH="$PWD/bin:$PATH" sh team/kubernetes/collect.sh out >log 2>&1)";
    return Child({.program = "/bin/sh", .arguments = {"sh", "-c", script, dir.path()}}).wait();
  };
  ASSERT_EQ(collect(), "exited with code 0") << read_file(dir / "log");
  EXPECT_EQ(report().at("status"), "certified");
  EXPECT_THAT(read_file(dir / "calls"),
              testing::EndsWith("delete --ignore-not-found -f team/kubernetes/collect.yaml\n"));

  fs::remove_all(dir / "collect-robot1");
  EXPECT_NE(collect(), "exited with code 0");
  EXPECT_THAT(read_file(dir / "log"), HasSubstr("there is no result from robot1"));
}

using Keygen = CommandTest;

TEST_F(Keygen, PrintsThePublicKeyAndReplacesNothing) {
  const Finished made = run({"keygen", "--out=a.key"});
  EXPECT_EQ(made.code, 0);
  EXPECT_EQ(run({"keygen", "--out=a.key"}).code, 2);
  EXPECT_EQ(made.out, public_key_of(read_secret_key(dir / "a.key")) + '\n');
  EXPECT_EQ(run({"keygen", "--show=a.key"}).out, made.out);
}

}  // namespace
}  // namespace covey
