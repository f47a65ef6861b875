#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "common/net/delivery.h"
#include "common/net/newest.h"

namespace covey::net {

/// The state of the traffic with one peer in one epoch, direct or relayed: reliable messages and
/// published values, in both directions.
struct Conversation {
  /// TCP keeps packets in order, so the emulator's jitter is the main source of reordering.
  explicit Conversation(const Conditions& conditions)
      : delivery({.round_trip = 2 * conditions.delay, .reordering = 2 * conditions.jitter}) {}

  /// Returns the next packet to send, if one is due. Reliable delivery goes first. Published values
  /// are held until `room_time`, when the link has room, so that newer ones can replace them.
  std::optional<Packet> poll(Seconds now, Seconds room_time) {
    if (std::optional<Packet> packet = delivery.poll(now)) return packet;
    return now < room_time ? std::nullopt : publisher.next();
  }

  /// Returns when poll() will next have a packet, or kForever.
  Seconds deadline(Seconds room_time) const {
    return std::min(delivery.deadline(), publisher.idle() ? kForever : room_time);
  }

  Delivery delivery;
  Publisher publisher;
  Subscriber subscriber;
};

}  // namespace covey::net
