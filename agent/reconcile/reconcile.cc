#include "agent/reconcile/reconcile.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "agent/reconcile/measurements.h"
#include "common/base/hash.h"
#include "common/graph/copies.h"
#include "covey/v1/reconcile.pb.h"

namespace covey {
namespace {

using Kind = Measurement::Kind;

constexpr MemberId kFirstAgent = 0;

std::map<MemberId, Measurements> shared_by_partner(const Share& share) {
  std::map<MemberId, Measurements> shared;
  for (const Measurement& edge : share.graph.measurements) {
    const MemberId partner = partner_in(share, edge);
    if (partner != share.robot) shared[partner].push_back(edge);
  }
  return shared;
}

std::string bytes_of(const Measurement& edge, int dimension) {
  return encode({&edge, 1}, dimension).SerializeAsString();
}

v1::ShareDigests digest(const std::map<MemberId, Measurements>& shared, int dimension) {
  v1::ShareDigests digests;
  for (const auto& [partner, edges] : shared) {
    std::uint64_t content = 0;
    std::uint64_t order = 0;
    for (const Measurement& edge : edges) {
      const std::string bytes = bytes_of(edge, dimension);
      content += hash_of(bytes);
      order = hash_of(bytes, order);
    }
    v1::ShareDigests::Entry& entry = *digests.add_entries();
    entry.set_neighbour(partner);
    entry.set_content(content);
    entry.set_order(static_cast<std::uint32_t>(order >> 32U));
  }
  return digests;
}

void require_other_agent(MemberId named, MemberId speaker, const Communicator& comm) {
  wire::require(named < comm.team().roster().size() && named != speaker,
                "it names a robot that cannot be a neighbour");
}

/// The first agent's part: receives every digest, and tells each of the others what differs.
v1::ShareDifferences compare_digests(Communicator& comm, const v1::ShareDigests& own) {
  // For each pair of robots, the digests of the lower member id and of the higher.
  std::map<std::pair<MemberId, MemberId>, std::array<v1::ShareDigests::Entry, 2>> pairs;
  const MemberId agents = comm.team().roster().size();
  for (MemberId robot = 0; robot < agents; ++robot) {
    const auto file = [&](const v1::ShareDigests& digests) {
      for (const v1::ShareDigests::Entry& entry : digests.entries()) {
        const MemberId other = entry.neighbour();
        require_other_agent(other, robot, comm);
        pairs[std::minmax(robot, other)][robot < other ? 0 : 1] = entry;
      }
    };
    robot == kFirstAgent ? file(own) : comm.hear<v1::ShareDigests>(robot, file);
  }
  std::vector<v1::ShareDifferences> differences(agents);
  for (const auto& [robots, digests] : pairs) {
    const auto [low, high] = robots;
    if (digests[0].content() != digests[1].content()) {
      differences[low].add_in_content(high);
      differences[high].add_in_content(low);
    } else if (digests[0].order() != digests[1].order()) {
      differences[low].add_in_order(high);
      differences[high].add_in_order(low);
    }
  }
  for (MemberId robot = kFirstAgent + 1; robot < agents; ++robot) {
    comm.team().send(robot, differences[robot].SerializeAsString());
  }
  return differences[kFirstAgent];
}

v1::ShareDifferences find_differences(Communicator& comm, const v1::ShareDigests& own) {
  const MemberId id = comm.team().member_id();
  if (id == kFirstAgent) return compare_digests(comm, own);
  comm.team().send(kFirstAgent, own.SerializeAsString());
  return comm.hear<v1::ShareDifferences>(kFirstAgent, [&](const v1::ShareDifferences& reply) {
    std::set<MemberId> named;
    for (const auto* robots : {&reply.in_content(), &reply.in_order()}) {
      for (const MemberId robot : *robots) {
        require_other_agent(robot, id, comm);
        wire::require(named.insert(robot).second, "it names a robot twice");
      }
    }
    return reply;
  });
}

/// Puts each partner's list where its old one stood, and whatever is left of it at the end.
void install(const std::map<MemberId, Measurements>& shared, Share& share) {
  std::map<MemberId, std::size_t> placed;
  Measurements& all = share.graph.measurements;
  for (Measurement& edge : all) {
    const MemberId partner = partner_in(share, edge);
    if (partner != share.robot) edge = shared.at(partner).at(placed[partner]++);
  }
  for (const auto& [partner, edges] : shared) {
    all.insert(all.end(), edges.begin() + static_cast<std::ptrdiff_t>(placed[partner]),
               edges.end());
  }
}

/// Which keys are points, as far as this robot has been told.
class PointRegister {
 public:
  explicit PointRegister(const PoseGraph& graph) {
    for (const Key key : keys_of(graph)) is_point_[key] = is_point(graph, key);
  }

  void note(const Measurement& edge) {
    note(edge.from, false);
    note(edge.to, edge.kind == Kind::kLandmark);
  }

  std::vector<Key> points() const {
    std::vector<Key> keys;
    for (const auto& [key, is_one] : is_point_) {
      if (is_one) keys.push_back(key);
    }
    return keys;
  }

 private:
  void note(Key key, bool is_one) {
    wire::require(is_point_.try_emplace(key, is_one).first->second == is_one,
                  "one of us has a point where the other has a pose");
  }

  std::map<Key, bool> is_point_;
};

void settle_differences(Communicator& comm, Use use, Share& share) {
  const int dimension = share.graph.dimension;
  std::map<MemberId, Measurements> shared = shared_by_partner(share);
  const v1::ShareDifferences differences = find_differences(comm, digest(shared, dimension));

  for (const MemberId partner : differences.in_content()) {
    const v1::SharedMeasurements ours = encode(shared[partner], dimension);
    comm.team().send(partner, ours.SerializeAsString());
    shared[partner] = decode(ours, share, partner, use);  // To the bit as the partner will have it.
  }
  PointRegister points(share.graph);
  for (const MemberId partner : differences.in_content()) {
    comm.hear<v1::SharedMeasurements>(partner, [&](const v1::SharedMeasurements& message) {
      const Measurements theirs = decode(message, share, partner, use);
      for (const Measurement& edge : theirs) points.note(edge);
      std::array<std::span<const Measurement>, 2> lists{shared[partner], theirs};
      if (partner < share.robot) std::swap(lists[0], lists[1]);
      shared[partner] = without_copies(lists);
    });
  }
  for (const MemberId partner : differences.in_order()) {
    std::ranges::sort(shared[partner], [&](const Measurement& a, const Measurement& b) {
      if (a.from != b.from || a.to != b.to) return std::tie(a.from, a.to) < std::tie(b.from, b.to);
      return bytes_of(a, dimension) < bytes_of(b, dimension);
    });
  }
  install(shared, share);
  share.graph.points = points.points();
}

}  // namespace

void reconcile(Communicator& comm, Use use, Share& share) {
  comm.begin_phase(phase::kStart);
  try {
    settle_differences(comm, use, share);
  } catch (const Stopped&) {
    return;  // The solver will see the same stop, and has an estimate to leave.
  } catch (const ProtocolError& error) {
    // Any of the others may be waiting: this robot does not yet know its neighbours.
    std::vector<Neighbour> others;
    for (MemberId robot = 0; robot < comm.team().roster().size(); ++robot) {
      if (robot != share.robot) others.push_back({.member_id = robot});
    }
    comm.sign_off(outcome_of(error), others);
    throw;
  }
}

}  // namespace covey
