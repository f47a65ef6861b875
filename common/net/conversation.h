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
  /// Both transports keep packets in order, so the main source of reordering is the jitter that is
  /// emulated above TCP.
  explicit Conversation(const Conditions& conditions)
      : delivery({.round_trip = 2 * conditions.delay, .reordering = 2 * conditions.jitter}) {}

  /// Returns the next packet to send, if one is due. Reliable delivery goes before published
  /// values.
  std::optional<Packet> poll(Seconds now, const Capacity& capacity) {
    delivery.expect_round_trip(capacity.round_trip);
    if (std::optional<Packet> packet = delivery.poll(now, capacity.chunk_bytes)) return packet;
    return now < capacity.value_time ? std::nullopt : publisher.next();
  }

  /// Returns when poll() will next have a packet, or kForever.
  Seconds deadline(Seconds value_time) const {
    return std::min(delivery.deadline(), publisher.idle() ? kForever : value_time);
  }

  Delivery delivery;
  Publisher publisher;
  Subscriber subscriber;
};

}  // namespace covey::net
