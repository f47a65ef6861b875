#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <vector>

#include "common/net/node.h"

namespace covey {

/// A large team that shares one processor, in simulated time. Its members are real nodes with no
/// solver: each waits for the hub, member 0, and the hub for each. They run in turn, and a turn
/// takes longer the more it reads and writes, so traffic slows the whole team down.
class Crowd {
 public:
  using Seconds = net::Seconds;

  /// `packet_time` is the processor time needed to read or write a small packet.
  Crowd(MemberId size, Seconds packet_time);

  /// Gives a member no turn for a while. Packets wait for it.
  void pause(MemberId member_id, Seconds length) {
    members_[member_id].paused_until = now_ + length;
  }

  /// Stops early if more than `kMemoryBytes` of packets are waiting to be read.
  void run_for(Seconds length);

  /// Makes every member finish its epoch. Returns whether all may leave within `timeout`.
  bool finish(Seconds timeout);

  const net::Membership& membership(MemberId member_id) const {
    return members_[member_id].node.membership();
  }
  /// Returns the highest number of contacts of any member but the hub.
  std::size_t max_contacts() const;

  static constexpr std::size_t kMemoryBytes = 64 << 20;

  std::size_t sent_bytes = 0;
  /// The most bytes that have been waiting to be read at one time.
  std::size_t max_queued_bytes = 0;
  std::vector<std::string> notices;

 private:
  struct Queued {
    net::Greeting greeting;
    std::string packet;
  };

  struct Member {
    Member(net::NodeOptions options, Seconds now) : node(std::move(options), now) {}

    net::Node node;
    std::deque<Queued> inbox;
    Seconds paused_until{0};
  };

  void take_turn(Member& member);
  void charge_for(const std::string& packet);

  Seconds packet_time_;
  Seconds now_{0};
  std::deque<Member> members_;
  std::size_t queued_bytes_ = 0;
};

}  // namespace covey
