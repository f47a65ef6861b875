#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "common/net/delivery.h"
#include "common/net/newest.h"

namespace covey::net {

/// All that two members say to each other in one epoch, whichever way it travels.
struct Conversation {
  /// TCP keeps packets in order, so the emulator's jitter is the usual source of reordering.
  explicit Conversation(const Conditions& conditions)
      : delivery({.round_trip = 2 * conditions.delay, .reordering = 2 * conditions.jitter}) {}

  /// Values take only the room that delivery leaves, from the link's `room_time` on. Until then
  /// they wait where a newer one can replace them.
  std::optional<Packet> poll(Seconds now, Seconds room_time) {
    if (std::optional<Packet> packet = delivery.poll(now)) return packet;
    return now < room_time ? std::nullopt : publisher.next();
  }

  Seconds deadline(Seconds room_time) const {
    return std::min(delivery.deadline(), publisher.idle() ? kForever : room_time);
  }

  Delivery delivery;
  Publisher publisher;
  Subscriber subscriber;
};

}  // namespace covey::net
