// Teams on the networks of --network, in simulated time.

#include <set>

#include "tests/faults/fixtures.h"

namespace covey::faults {
namespace {

class Profiles : public Faults {
 protected:
  Report run(std::string_view profile, Status status, const std::vector<MemberId>& missing = {}) {
    Settings settings;
    find_setting(kNetworkSetting)->apply("", profile, settings);
    team(settings).uses_datagrams = true;
    start_all();
    return expect_end(status, missing);
  }
};

TEST_F(Profiles, ATeamCertifiesOnEachThatIsBuiltIn) {
  for (const std::string_view name : NetworkProfile::built_in_names()) {
    SCOPED_TRACE(name);
    run(name, Status::kCertified);
  }
}

TEST_F(Profiles, ALinkThatIsAlwaysOutIsRelayedAround) {
  const Report report = run("[[outage]]\nbetween = ['robot0', 'robot1']", Status::kCertified);
  for (const auto& link : report.links) {
    EXPECT_NE(std::set({link.from, link.to}), std::set<std::string>({"robot0", "robot1"}));
  }
}

TEST_F(Profiles, APartitionThatOutlastsThePatienceGivesAPartialResultAndThenTheWhole) {
  run("[[outage]]\naround = ['robot2', 'robot3']\nstart = '0.5s'\nlength = '60s'",
      Status::kCertified);
  EXPECT_THAT(world->disks[0].results.front().output.record.missing, testing::ElementsAre(2, 3));
}

TEST_F(Profiles, LongBurstsCostResendsAndNothingElse) {
  run("burst = '1s'\ncalm = '1s'", Status::kCertified);
  std::uint64_t resent = 0;
  for (const auto& row : world->disks[1].results.back().output.record.traffic.rows)
    resent += row.resent;
  EXPECT_GT(resent, 0);
}

}  // namespace
}  // namespace covey::faults
