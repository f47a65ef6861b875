// Agents that read their own files, and one that cannot be trusted to.

#include "agent/reconcile/reconcile.h"

#include <gmock/gmock.h>

#include <future>
#include <limits>

#include "common/io/g2o.h"
#include "common/net/memory_network.h"
#include "common/report/recorder.h"
#include "covey/v1/reconcile.pb.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Reconcile : public testing::Test {
 protected:
  /// Robot 0 owns 0 to 9, and robot 1 owns 10 to 19. Gives the share, and the hops that it took.
  std::pair<Share, int> play(MemberId id, const std::string& text) {
    Share share{id, parse_g2o(text, "f"), Ownership({{0, 9, 0}, {10, 19, 1}})};
    Team team(roster, id, network.transport(id), stop);
    MemberRecord record;
    Recorder recorder(record, network.transport(id), [&] { return team.hops(); });
    Communicator comm(team, recorder, false);
    reconcile(comm, Use::kIsotropic, share);
    return {share, team.hops()};
  }

  auto play_both(const std::string& first, const std::string& second) {
    auto other = std::async(std::launch::async, [&] { return play(1, second); });
    const auto one = play(0, first);
    return std::pair(one, other.get());
  }

  Roster roster{.agents = {"ann", "bob"}};
  net::MemoryNetwork network{2};
  StopSource stop;
};

const std::string kPrivate = "EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n";
const std::string kShared = "EDGE_SE2 1 10 2 0 0.5 1 0 0 1 0 1\n";
const std::string kSighting = "EDGE_SE2_XY 10 5 1 2 3 1 4\n";

TEST_F(Reconcile, SharesThatAgreeSendOnlyDigests) {
  const auto [first, second] = play_both(kPrivate + kShared + kSighting, kSighting + kShared);
  EXPECT_EQ(second.second, 2);
  EXPECT_EQ(format_g2o(first.first.graph), kPrivate + format_g2o(second.first.graph));
  for (const net::TrafficRow& row : network.transport(1).traffic().rows) EXPECT_LT(row.sent, 32);
}

TEST_F(Reconcile, AnEdgeOrAPointThatOneLacksReachesItAndNothingPrivateDoes) {
  const auto [first, second] =
      play_both(kPrivate + kShared, "EDGE_SE2 1 10 2.0001 0 0.5 1 0 0 1 0 1\n" + kSighting);
  EXPECT_EQ(format_g2o(first.first.graph), kPrivate + format_g2o(second.first.graph));
  EXPECT_THAT(format_g2o(second.first.graph), testing::StartsWith("EDGE_SE2 1 10 2 0 "));
  EXPECT_EQ(second.first.graph.measurements.size(), 2);
  EXPECT_THAT(first.first.graph.points, ElementsAre(5));
  EXPECT_EQ(first.second, 3);
}

using Entry = v1::SharedMeasurements::Entry;
using Fault = std::pair<void (*)(Entry&), const char*>;

class BadPeer : public Reconcile, public testing::WithParamInterface<Fault> {};
INSTANTIATE_TEST_SUITE_P(
    , BadPeer,
    testing::Values(
        Fault{[](Entry& entry) { entry.set_to(2); }, "not between us"},
        Fault{[](Entry& entry) { entry.set_from(99); }, "not between us"},
        Fault{[](Entry& entry) { entry.add_pose(0); }, ""},
        Fault{[](Entry& entry) { entry.set_pose(0, std::numeric_limits<double>::quiet_NaN()); },
              ""},
        Fault{[](Entry& entry) { entry.set_pose(0, 1e200); }, "out of range"},
        Fault{[](Entry& entry) { entry.clear_information(); }, "all zeros"},
        Fault{[](Entry& entry) { entry.set_information(0, -1); }, "not positive definite"},
        Fault{[](Entry& entry) { entry.set_is_landmark(true); }, "a point where the other"}),
    [](const auto& fault) { return std::to_string(fault.index); });

TEST_P(BadPeer, IsRefusedByName) {
  v1::SharedMeasurements message;
  message.set_dimension(2);
  Entry& entry = *message.add_entries();
  entry.set_from(1);
  entry.set_to(10);
  entry.mutable_pose()->Resize(3, 0);
  for (const double number : {1, 0, 0, 1, 0, 1}) entry.add_information(number);
  GetParam().first(entry);
  Team bob(roster, 1, network.transport(1), stop);
  bob.send(0, v1::ShareDigests().SerializeAsString());
  bob.send(0, message.SerializeAsString());
  EXPECT_THAT([&] { play(0, kShared); }, testing::ThrowsMessage<ProtocolError>(testing::AllOf(
                                             HasSubstr("bob"), HasSubstr(GetParam().second))));
}

TEST_F(Reconcile, ADigestOfAStrangerIsRefused) {
  v1::ShareDigests digests;
  digests.add_entries()->set_neighbour(2);
  Team(roster, 1, network.transport(1), stop).send(0, digests.SerializeAsString());
  EXPECT_THROW(play(0, kShared), ProtocolError);
}

}  // namespace
}  // namespace covey
