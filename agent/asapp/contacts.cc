#include "agent/asapp/contacts.h"

#include <algorithm>
#include <cmath>

#include "agent/peer/exchange.h"
#include "common/wire/numbers.h"
#include "covey/v1/peers.pb.h"

namespace covey {
namespace {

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
      // Half of a packet is kept for the gossip.
      poses_per_topic_(static_cast<int>(Team::kMaxPublishedBytes / 2 /
                                        (sizeof(double) * pose_rows(agent.graph) * rank))) {
  const std::vector<Neighbour>& neighbours = agent.graph.neighbours;
  for (const MemberId contact : agent.comm.contacts(neighbours)) {
    const auto found = std::ranges::find(neighbours, contact, &Neighbour::member_id);
    contacts_.push_back({contact, found != neighbours.end() ? *found : Neighbour{}});
  }
}

int Contacts::topics(std::size_t poses) const {
  return std::max(1, (static_cast<int>(poses) + poses_per_topic_ - 1) / poses_per_topic_);
}

void Contacts::read(Lifted& x, Gossip& gossip) {
  Team& team = agent_.comm.team();
  const Index rows = pose_rows(agent_.graph);
  for (Contact& contact : contacts_) {
    for (int topic = 0; topic < topics(contact.neighbour.ghosts); ++topic) {
      const std::optional<std::string> bytes = team.take_newest(contact.member_id, topic);
      if (!bytes) continue;
      wire::from_peer(team.roster().name(contact.member_id), [&] {
        const auto snapshot = wire::parse<v1::Snapshot>(*bytes);
        if (snapshot.search() != search_) return;
        const int first = topic * poses_per_topic_;
        Matrix slice(std::min(poses_per_topic_, contact.neighbour.ghosts - first) * rows, x.cols());
        wire::read_numbers(snapshot.poses(), entries(slice));
        x.middleRows((contact.neighbour.first_ghost + first) * rows, slice.rows()) = slice;
        read_gossip(snapshot, gossip);
        contact.tick = std::max(contact.tick, snapshot.tick());
        contact.echo = std::max(contact.echo, snapshot.echo());
      });
    }
  }
}

void Contacts::publish(std::uint64_t tick, const Lifted& x, const Gossip& gossip) const {
  for (const Contact& contact : contacts_) {
    std::span<const int> rest = contact.neighbour.sent_poses;
    for (int topic = 0; topic < topics(contact.neighbour.sent_poses.size()); ++topic) {
      const std::size_t count = std::min<std::size_t>(poses_per_topic_, rest.size());
      const Matrix slice = rows_of(x, pose_rows(agent_.graph), rest.first(count));
      rest = rest.subspan(count);

      v1::Snapshot snapshot;
      snapshot.set_search(search_);
      snapshot.set_tick(tick);
      snapshot.set_echo(contact.tick);
      wire::write_numbers(entries(slice), wire::Precision::kDouble, *snapshot.mutable_poses());
      if (topic == 0) write_gossip(gossip, snapshot);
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
