#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/member_id.h"
#include "common/net/conditions.h"
#include "common/net/traffic.h"

namespace covey::net {

/// Names one of the separate message queues between two processes, so that an agent and the hub can
/// share a process. kLive carries what the members of a live team say between two updates.
enum class Channel : std::uint8_t { kNeighbour, kToHub, kFromHub, kLive };

struct Message {
  /// The length of the longest chain of messages that ends with this one.
  std::uint32_t hops = 0;
  std::string payload;
};

/// Names a series of published values, in which each supersedes the last.
using Topic = std::uint32_t;

inline constexpr Topic kMaxTopics = 4096;
inline constexpr std::size_t kMaxPublishedBytes = std::size_t{128} << 10;
/// A published value of up to this size travels in one datagram, and so is of use by itself.
inline constexpr std::size_t kDatagramValueBytes = 1110;

/// One process's connection to the team, for one epoch. Each message arrives once, whole, and in
/// the order sent on its channel. A message to oneself skips the network and costs nothing.
/// Thread-safe.
class Transport {
 public:
  virtual ~Transport() = default;

  /// Queues a message for reliable delivery. Never waits.
  virtual void send(MemberId to, Channel channel, Message message) = 0;

  /// Returns the next message of `from` on `channel`, or nullopt once `timeout` has passed. Throws
  /// Stopped if the epoch is over.
  virtual std::optional<Message> receive(MemberId from, Channel channel, Seconds timeout) = 0;

  /// Sends a value at most once, and never waits. It may be lost, or replaced by the topic's next
  /// while the link is busy. Throws std::logic_error beyond kMaxTopics or kMaxPublishedBytes.
  virtual void publish(MemberId to, Topic topic, Message message) = 0;

  /// Returns the newest value on `topic` to have arrived since the last call, or nullopt. It is
  /// never older than one already returned. Never waits. Throws Stopped if the epoch is over.
  virtual std::optional<Message> take_newest(MemberId from, Topic topic) = 0;

  /// Counts the messages sent from now on, and their resends, under `phase`. The phase is "start"
  /// until the first call.
  virtual void set_phase(std::string_view phase) = 0;

  virtual Traffic traffic() const = 0;
};

}  // namespace covey::net
