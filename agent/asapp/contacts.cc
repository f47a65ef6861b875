#include "agent/asapp/contacts.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "agent/peer/exchange.h"
#include "common/wire/numbers.h"
#include "covey/v1/peers.pb.h"

namespace covey {
namespace {

/// An upper bound on the size of a snapshot's fields other than its numbers.
constexpr std::size_t kSnapshotHeadingBytes = 30;

void write_gossip(const Gossip& gossip, v1::Snapshot& snapshot) {
  for (const AgentProgress& progress : gossip.progress()) {
    v1::Gossip& item = *snapshot.add_gossip();
    item.set_tick(progress.tick);
    item.set_round_trips(progress.round_trips);
    item.set_gain(progress.gain);
    item.set_cost_change(progress.cost_change);
    item.set_gradient_square(static_cast<float>(std::min(progress.gradient_square, 1e38)));
  }
}

void read_gossip(const v1::Snapshot& snapshot, Gossip& gossip) {
  wire::require(snapshot.gossip_size() <= std::ssize(gossip.progress()),
                "it reports the progress of a robot outside the team");
  for (int agent = 0; agent < snapshot.gossip_size(); ++agent) {
    const v1::Gossip& item = snapshot.gossip(agent);
    wire::require(std::isfinite(item.gain() + item.cost_change() + item.gradient_square()),
                  "a number is not finite");
    gossip.hear(agent, {item.tick(), item.round_trips(), item.gain(), item.cost_change(),
                        item.gradient_square()});
  }
}

}  // namespace

Contacts::Contacts(const AgentContext& agent, std::uint32_t search, Index rank)
    : agent_(agent),
      search_(search),
      poses_per_datagram_(static_cast<int>((net::kDatagramValueBytes - kSnapshotHeadingBytes) /
                                           (sizeof(double) * pose_rows(agent.graph) * rank))) {
  const std::vector<Neighbour>& neighbours = agent.graph.neighbours;
  for (const MemberId contact : agent.comm.contacts(neighbours)) {
    const auto found = std::ranges::find(neighbours, contact, &Neighbour::member_id);
    Contact& added =
        contacts_.emplace_back(Contact{contact, found != neighbours.end() ? *found : Neighbour{}});
    added.ticks.resize(slices_of(added.neighbour.ghosts).topics());
  }
}

/// A slice exceeds a datagram only if one pose does, or if the topics would run out.
Contacts::Slices Contacts::slices_of(std::size_t poses) const {
  const int fewest = 1 + static_cast<int>(poses / (net::kMaxTopics - 1));
  return {static_cast<int>(poses), std::max(poses_per_datagram_, fewest)};
}

void Contacts::read(Lifted& x, Gossip& gossip) {
  Team& team = agent_.comm.team();
  const Index rows = pose_rows(agent_.graph);
  for (Contact& contact : contacts_) {
    const Slices slices = slices_of(contact.neighbour.ghosts);
    for (int topic = 0; topic < slices.topics(); ++topic) {
      const std::optional<std::string> bytes = team.take_newest(contact.member_id, topic);
      if (!bytes) continue;
      wire::from_peer(team.roster().name(contact.member_id), [&] {
        const auto snapshot = wire::parse<v1::Snapshot>(*bytes);
        if (snapshot.search() != search_) return;
        if (topic == 0) {
          read_gossip(snapshot, gossip);
        } else {
          Matrix slice(slices.size(topic) * rows, x.cols());
          wire::read_numbers(snapshot.poses(), entries(slice));
          const Index first = contact.neighbour.first_ghost + slices.first(topic);
          x.middleRows(first * rows, slice.rows()) = slice;
        }
        contact.ticks[topic] = std::max(contact.ticks[topic], snapshot.tick());
        contact.echo = std::max(contact.echo, snapshot.echo());
      });
    }
  }
}

void Contacts::publish(std::uint64_t tick, const Lifted& x, const Gossip& gossip) const {
  for (const Contact& contact : contacts_) {
    const std::span<const int> poses = contact.neighbour.sent_poses;
    const Slices slices = slices_of(poses.size());
    // Lost slices leave their poses older, so the echo gives the mean age, and not the least.
    const std::uint64_t echo =
        std::reduce(contact.ticks.begin(), contact.ticks.end()) / contact.ticks.size();
    for (int topic = 0; topic < slices.topics(); ++topic) {
      v1::Snapshot snapshot;
      snapshot.set_search(search_);
      snapshot.set_tick(tick);
      if (topic == 0) {
        snapshot.set_echo(echo);
        write_gossip(gossip, snapshot);
      } else {
        const Matrix slice = rows_of(x, pose_rows(agent_.graph),
                                     poses.subspan(slices.first(topic), slices.size(topic)));
        wire::write_numbers(entries(slice), wire::Precision::kDouble, *snapshot.mutable_poses());
      }
      agent_.comm.team().publish(contact.member_id, topic, snapshot.SerializeAsString());
    }
  }
}

std::uint64_t Contacts::last_echo(std::uint64_t tick) const {
  for (const Contact& contact : contacts_) tick = std::min(tick, contact.echo);
  return tick;
}

bool Contacts::any_has_finished() {
  for (Contact& contact : contacts_) {
    const std::optional<std::string> bytes = agent_.comm.team().try_receive(contact.member_id);
    if (!bytes) continue;
    agent_.comm.decode<v1::Snapshot>(contact.member_id, *bytes, [](const v1::Snapshot&) {});
    contact.has_finished = true;
    return true;
  }
  return false;
}

void Contacts::finish() {
  for (const Contact& contact : contacts_) agent_.comm.team().send(contact.member_id, "");
  for (const Contact& contact : contacts_) {
    if (contact.has_finished) continue;
    agent_.comm.hear<v1::Snapshot>(contact.member_id, [](const v1::Snapshot&) {});
  }
}

}  // namespace covey
