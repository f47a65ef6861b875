// What really crosses the network, seen through a relay in front of each member.

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <iterator>
#include <list>
#include <nlohmann/json.hpp>
#include <set>

#include "common/geometry/rotation.h"
#include "common/graph/generate.h"
#include "common/io/g2o.h"
#include "common/report/member_files.h"
#include "runtime/config/team_file.h"
#include "tests/cli/harness.h"
#include "tests/net/relay.h"
#include "tests/support/finished_team.h"
#include "tests/support/poses.h"

namespace covey {
namespace {

/// Searches captured traffic for numbers in any of the forms that they could travel in.
class Eavesdropper {
 public:
  explicit Eavesdropper(std::string bytes) : bytes_(std::move(bytes)) {
    for (std::size_t at = 0; at + sizeof(double) <= bytes_.size(); ++at) {
      note(number_at<double>(at), doubles_);
      note(number_at<float>(at), floats_);
    }
    std::ranges::copy_if(bytes_, std::back_inserter(digits_),
                         [](char c) { return c == '.' || (c >= '0' && c <= '9'); });
    std::ranges::sort(doubles_);
    std::ranges::sort(floats_);
  }

  /// Any one number as a double or as text; or, since a float alone matches by chance, all of them
  /// as floats. Signs are ignored.
  bool heard(const std::vector<double>& numbers) const {
    const auto as_double = [&](double x) { return has(doubles_, x, 1e-13) || has_text(x); };
    const auto as_float = [&](double x) { return has(floats_, static_cast<float>(x), 0); };
    return std::ranges::any_of(numbers, as_double) || std::ranges::all_of(numbers, as_float);
  }

  bool heard(const Pose& pose) const {
    const Vector3& t = pose.translation;
    const Matrix3& r = pose.rotation;
    const Quaternion q = to_quaternion(r);
    return heard({t.x(), t.y(), t.z()}) || heard({q[0], q[1], q[2]}) ||
           heard({r(0, 0), r(1, 0), r(2, 0)}) || heard({r(0, 0), r(0, 1), r(0, 2)});
  }

  bool heard(Key key) const {
    std::string varint;
    for (Key rest = key; rest != 0; rest >>= 7) {
      varint += static_cast<char>((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
    }
    const auto fixed = std::bit_cast<std::array<char, sizeof key>>(key);
    return contains(varint) || contains({fixed.data(), fixed.size()}) ||
           contains(std::to_string(key));
  }

 private:
  template <class Number>
  double number_at(std::size_t at) const {
    Number number;
    std::memcpy(&number, &bytes_[at], sizeof number);
    return number;
  }

  static void note(double number, std::vector<double>& seen) {
    if (std::isfinite(number)) seen.push_back(std::abs(number));
  }

  /// Zero and one are in the identity, and tell nothing.
  static bool is_telling(double x) { return x > 1e-9 && std::abs(x - 1) > 1e-9; }

  static bool has(const std::vector<double>& seen, double number, double tolerance) {
    const double x = std::abs(number);
    const auto nearest = std::ranges::lower_bound(seen, x * (1 - tolerance));
    return is_telling(x) && nearest != seen.end() && *nearest <= x * (1 + tolerance);
  }

  bool has_text(double number) const {
    const std::string digits = std::to_string(std::abs(number));  // The last one is rounded.
    const std::string needle = digits.substr(0, digits.size() - 1);
    // A smaller number has so few digits here that a tolerance in a member's last message may
    // match.
    constexpr double kSmallest = 0.01;
    return std::abs(number) >= kSmallest && is_telling(std::abs(number)) &&
           digits_.find(needle) != std::string::npos && contains(needle);
  }

  bool contains(std::string_view needle) const { return bytes_.find(needle) != std::string::npos; }

  std::string bytes_;
  /// Only the digits and points, which are quicker to search.
  std::string digits_;
  std::vector<double> doubles_;
  std::vector<double> floats_;
};

TEST(Eavesdropper, HearsEachForm) {
  const auto bytes_of = [](auto... numbers) {
    return "?" + (std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers) + ...) +
           "padding";
  };
  const std::vector<double> secret = {1.23456789, -9.87654321};
  EXPECT_TRUE(Eavesdropper(bytes_of(9.87654321)).heard(secret));
  EXPECT_TRUE(Eavesdropper(bytes_of(-1.23456789F, 9.87654321F)).heard(secret));
  EXPECT_TRUE(Eavesdropper("x -9.87654321 y").heard(secret));
  EXPECT_FALSE(Eavesdropper(bytes_of(1.2345, 9.8765F)).heard(secret));
}

class Network : public CommandTest, public testing::WithParamInterface<std::string> {
 protected:
  /// Splits the input, starts each member by itself behind a relay, highest member id first, and
  /// merges.
  nlohmann::json solve_behind_relays(const std::string& input, const Arguments& flags) {
    const Arguments split = {"split",      input,        "--agents=4",
                             "--out=team", "--insecure", "--transport=tcp",
                             "--topology", GetParam()};
    EXPECT_EQ(run(split + flags).code, 0);
    const TeamPlan direct = read_team_file(dir / "team/team.toml");
    plan = direct;
    relays.clear();
    for (MemberId id = 0; id < plan.members(); ++id) {
      plan.address(id).port = relays.emplace_back(direct.address(id).port).port();
    }
    dir.write("relayed.toml", format_team_file(plan));

    std::list<Process> members;
    for (MemberId id = plan.members(); id-- > 0;) {
      const Arguments role = id < plan.agents.size()
                                 ? Arguments{"agent", "--name", plan.agents[id].name}
                                 : Arguments{"server"};
      members.emplace_back(dir.path(), role + Arguments{"--team=relayed.toml", "--out=members",
                                                        "--listen", direct.address(id).text()});
    }
    for (Process& member : members) {
      const Finished finished = member.wait();
      EXPECT_EQ(finished.code, 0) << finished.out << finished.err;
    }
    EXPECT_EQ(run({"merge", "members", "--out=merged"}).code, 0);
    return report("merged");
  }

  /// The raw streams, and the messages in them, which may have been cut into packets.
  std::string captured() const {
    std::string all;
    for (const net::Relay& relay : relays) {
      for (const net::Relay::Capture& capture : relay.captures()) {
        for (const std::string& stream : {capture.to_target, capture.from_target}) {
          all += stream;
          for (const std::string& payload : net::payloads_in(stream)) all += payload;
        }
      }
    }
    return all;
  }

  TeamPlan plan;
  std::list<net::Relay> relays;
};
INSTANTIATE_TEST_SUITE_P(, Network, testing::Values("peer", "server"));

TEST_P(Network, BytesAgreeWithAnIndependentCount) {
  const double optimum = solve({}).at("cost");
  for (const char* loss : {"--drop=0", "--drop=0.2"}) {
    const nlohmann::json merged = solve_behind_relays("mission.g2o", {loss});
    EXPECT_EQ(merged.at("status"), "certified");
    EXPECT_NEAR(merged.at("cost"), optimum, 1e-5 * optimum);
    double counted = 0;
    for (const net::Relay& relay : relays) counted += static_cast<double>(relay.bytes());
    EXPECT_NEAR(merged.at("bytes").at("sent"), counted, 0.03 * counted) << loss;
  }
}

TEST_P(Network, HeavyLossChangesNothingButTheBytes) {
  const nlohmann::json clean = solve({"--topology", GetParam()});
  const nlohmann::json lossy =
      solve({"--topology", GetParam(), "--drop=0.45", "--delay=2ms", "--jitter=2ms"});
  EXPECT_EQ(lossy.at("status"), "certified");
  for (const char* key : {"cost", "lower_bound", "iterations", "hops"}) {
    EXPECT_EQ(lossy.at(key), clean.at(key)) << key;
  }
  EXPECT_GT(lossy.at("bytes").at("dropped"), 0);
  EXPECT_GT(lossy.at("bytes").at("resent"), 0);
}

TEST_P(Network, AsappResendsNothingWhileItOptimises) {
  solve_behind_relays("mission.g2o", {"--method=asapp", "--init=tree", "--drop=0.2"});
  std::uint64_t dropped = 0;
  for (const MemberOutput& member : read_members({dir / "members"}).members) {
    for (const net::TrafficRow& row : member.record.traffic.rows) {
      if (row.phase != "optimise") continue;
      EXPECT_EQ(row.resent, 0) << member.record.name() << " to rank " << row.peer;
      dropped += row.dropped;
    }
  }
  EXPECT_GT(dropped, 0);
}

/// With ids that cannot turn up by chance, and no pose at a round position.
PoseGraph distinctive_graph() {
  PoseGraph graph = generate_mission({.robots = 4, .poses_per_robot = 64}).graph;
  const auto rename = [](Key& key) { key = 0x6123456789abcdefULL + key * 0x10203040507ULL; };
  Twist twist;
  twist << 3.14, -2.72, 1.41, 0.3, 0.5, -0.7;
  graph.vertices = moved(exp_twist(twist), graph.vertices);
  for (Vertex& vertex : graph.vertices) rename(vertex.key);
  for (Measurement& edge : graph.measurements) {
    rename(edge.from);
    rename(edge.to);
  }
  return graph;
}

TEST_P(Network, CarriesNoPrivatePoseOrMeasurement) {
  const PoseGraph graph = distinctive_graph();
  dir.write("secret.g2o", format_g2o(graph));
  // At rank 3 an iterate holds the poses themselves, so the search would know a private one.
  const std::vector<std::pair<Arguments, std::string>> runs = {
      {{"--init=auto"}, "certified"},
      {{"--init=input"}, "certified"},
      {{"--method=rbcd++", "--rank=3"}, "verified"},
      {{"--method=asapp", "--rank=3"}, "converged"}};
  for (const auto& [flags, status] : runs) {
    SCOPED_TRACE(flags.front());
    ASSERT_EQ(solve_behind_relays("secret.g2o", flags).at("status"), status);
    const Eavesdropper eve(captured());

    std::set<Key> public_keys;
    for (const Measurement& edge : graph.measurements) {
      if (plan.ownership.owner(edge.from) != plan.ownership.owner(edge.to)) {
        public_keys.insert({edge.from, edge.to});
      } else {
        EXPECT_FALSE(eve.heard(edge.relative)) << edge.from << " to " << edge.to;
        EXPECT_FALSE(eve.heard(inverse(edge.relative))) << edge.to << " to " << edge.from;
      }
    }
    ASSERT_THAT(public_keys.size(), testing::AllOf(testing::Gt(20), testing::Lt(128)));

    const FinishedTeam team = read_members({dir / "members"});
    const Trajectory solution = read_g2o(dir / "merged/solution.g2o").vertices;
    for (const auto& [key, guess] : graph.vertices) {
      // Hearing what is public shows that the search works.
      const bool is_public = public_keys.contains(key);
      EXPECT_EQ(eve.heard(key), is_public) << key;
      EXPECT_EQ(eve.heard(guess), is_public && flags.front() == "--init=input") << key;
      if (is_public) continue;
      const Trajectory& in_team_frame = team.members.at(*plan.ownership.owner(key)).trajectory;
      EXPECT_FALSE(eve.heard(*find_pose(in_team_frame, key))) << key;
      EXPECT_FALSE(eve.heard(*find_pose(solution, key))) << key;
    }
  }
}

}  // namespace
}  // namespace covey
