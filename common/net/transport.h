#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/rank.h"
#include "common/net/conditions.h"
#include "common/net/traffic.h"

namespace covey::net {

/// Separate queues between the same two processes, so that an agent and the hub can share one.
/// News is what the members of a live team say between two solves.
enum class Channel : std::uint8_t { kNeighbour, kToHub, kFromHub, kNews };

struct Message {
  /// The length of the longest chain of messages that ends with this one.
  std::uint32_t hops = 0;
  std::string payload;
};

/// Names a series of published values, in which each supersedes the last.
using Topic = std::uint32_t;

inline constexpr Topic kMostTopics = 4096;
inline constexpr std::size_t kMostPublishedBytes = std::size_t{128} << 10;

/// One process's connection to the team, for one epoch. Each message arrives once, whole, and in
/// the order sent on its channel. A message to oneself skips the network and costs nothing.
/// Thread-safe.
class Transport {
 public:
  virtual ~Transport() = default;

  /// Never waits.
  virtual void send(Rank to, Channel channel, Message message) = 0;

  /// The next message from that peer on that channel, or nothing once `patience` has run out.
  /// Throws Stopped if the epoch is over, and so does take_newest().
  virtual std::optional<Message> receive(Rank from, Channel channel, Seconds patience) = 0;

  /// Sends a value at most once, and never waits. It may be lost, or replaced by the topic's next
  /// while the link is busy. Throws std::logic_error beyond kMostTopics or kMostPublishedBytes.
  virtual void publish(Rank to, Topic topic, Message message) = 0;

  /// The newest value to have arrived since the last call, and never one older than that call's.
  /// Never waits.
  virtual std::optional<Message> take_newest(Rank from, Topic topic) = 0;

  /// Messages sent from now on are booked under this phase, with their resends. It is "start"
  /// until first called.
  virtual void set_phase(std::string_view phase) = 0;

  virtual Traffic traffic() const = 0;
};

}  // namespace covey::net
