// Teams in which some links never work, or work in one direction only.

#include <tuple>

#include "tests/faults/fixtures.h"

namespace covey::faults {
namespace {

/// The parameters are the topology, the method and the loss.
class BehindFirewalls : public Faults,
                        public testing::WithParamInterface<std::tuple<Topology, Method, double>> {
 protected:
  /// Returns how long the run took. With firewalls, only the last member has a link to any other.
  Seconds run(bool has_firewalls) {
    const auto [topology, method, drop] = GetParam();
    team({.topology = topology,
          .solve = {.method = method, .certify = Certify::kNone},
          .network = {.delay = 20ms, .drop = drop}});
    for (MemberId a = 0; has_firewalls && a + 1 < plan.members(); ++a) {
      for (MemberId b = 0; b + 1 < plan.members(); ++b) world->cut(a, b);
    }
    start_all();
    EXPECT_EQ(expect_end(Status::kConverged, {}, 1e-3).epochs, 1);
    return world->last_exit();
  }
};
INSTANTIATE_TEST_SUITE_P(, BehindFirewalls,
                         testing::Combine(testing::Values(Topology::kPeer, Topology::kServer),
                                          testing::Values(Method::kNewton,
                                                          Method::kAcceleratedRbcd),
                                          testing::Values(0.0, 0.3)));

TEST_P(BehindFirewalls, MembersAreSoonRelayedAndNobodyIsReported) {
  const Seconds direct = run(/*has_firewalls=*/false);
  const Seconds relayed = run(/*has_firewalls=*/true);
  for (const Simulation::Disk& disk : world->disks) EXPECT_THAT(disk.notices, testing::IsEmpty());
  // A relayed packet crosses two links, and the route is found before a silence would be noticed.
  if (std::get<double>(GetParam()) == 0) {
    EXPECT_LT(relayed.count(), 2 * direct.count() + 4);
  }
}

constexpr const char* kOneWay =
    "traffic goes one way only: packets from robot1 reach robot0, but none from robot0 reach "
    "robot1";

TEST_F(Faults, ALinkThatWorksOneWayIsNamedOnceAtEachEndAndRelayedAround) {
  team({.network = {.delay = 500ms}});
  world->cut(0, 1);
  start_all();
  EXPECT_EQ(expect_end(Status::kCertified).epochs, 1);
  EXPECT_THAT(world->disks[0].notices, testing::ElementsAre(kOneWay));
  EXPECT_THAT(world->disks[1].notices, testing::ElementsAre(kOneWay));
  EXPECT_THAT(world->disks[2].notices, testing::IsEmpty());
}

TEST_F(Faults, AMemberThatHearsNobodyIsNotSaidToBeSilent) {
  team({});
  for (const MemberId other : {0, 2, 3}) world->cut(other, 1);
  start_all();
  expect_end(Status::kPartial, {1});
  EXPECT_THAT(world->disks[0].notices, testing::Contains(kOneWay));
  EXPECT_THAT(world->disks[0].notices, testing::Each(testing::Not(testing::HasSubstr("silent"))));
}

}  // namespace
}  // namespace covey::faults
