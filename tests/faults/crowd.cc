#include "tests/faults/crowd.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace covey {
namespace {

/// The least time in which every member has one turn.
constexpr net::Seconds kShortestRound{0.05};
/// This many bytes take as long to handle as one more packet.
constexpr double kBytesPerPacketTime = 1000;

}  // namespace

Crowd::Crowd(MemberId size, Seconds packet_time) : packet_time_(packet_time) {
  net::NodeOptions options{.timeouts = {.restarts = false}};
  for (MemberId id = 0; id < size; ++id) options.names.push_back("robot" + std::to_string(id));
  for (MemberId id = 0; id < size; ++id) {
    options.self.member_id = id;
    members_.emplace_back(options, now_).node.expect(0, now_);
    members_.front().node.expect(id, now_);
  }
}

void Crowd::run_for(Seconds length) {
  for (const Seconds end = now_ + length; now_ < end && max_queued_bytes <= kMemoryBytes;) {
    const Seconds round_start = now_;
    for (Member& member : members_) {
      if (now_ >= member.paused_until) take_turn(member);
    }
    now_ = std::max(now_, round_start + kShortestRound);
  }
}

bool Crowd::finish(Seconds timeout) {
  for (Member& member : members_) member.node.membership().finish(now_);
  const auto may_leave = [](const Member& member) { return member.node.membership().may_leave(); };
  for (const Seconds end = now_ + timeout; !std::ranges::all_of(members_, may_leave);
       run_for(kShortestRound)) {
    if (now_ >= end || max_queued_bytes > kMemoryBytes) return false;
  }
  return true;
}

std::size_t Crowd::max_contacts() const {
  std::size_t most = 0;
  for (MemberId id = 1; id < members_.size(); ++id)
    most = std::max(most, membership(id).contacts().size());
  return most;
}

void Crowd::take_turn(Member& member) {
  net::Node& node = member.node;
  while (!member.inbox.empty()) {
    const auto& [greeting, packet] = member.inbox.front();
    node.receive(greeting, packet, now_);
    charge_for(packet);
    queued_bytes_ -= packet.size();
    member.inbox.pop_front();
  }
  if (now_ >= node.review_time()) node.review(now_);
  for (const MemberId peer : node.take_peers_to_poll()) {
    for (const Seconds now = now_; std::optional<net::Packet> packet = node.poll(peer, now, {});) {
      charge_for(packet->bytes);
      sent_bytes += packet->bytes.size();
      queued_bytes_ += packet->bytes.size();
      members_[peer].inbox.push_back({node.greeting(peer), std::move(packet->bytes)});
    }
  }
  max_queued_bytes = std::max(max_queued_bytes, queued_bytes_);
  std::ranges::move(node.take_notices(), std::back_inserter(notices));
}

void Crowd::charge_for(const std::string& packet) {
  now_ += packet_time_ * (1 + static_cast<double>(packet.size()) / kBytesPerPacketTime);
}

}  // namespace covey
