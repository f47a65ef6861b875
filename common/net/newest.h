#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>

#include "common/net/envelope.h"
#include "common/net/packet.h"

// Published values, of which only the newest on each topic matters. They are never acknowledged or
// resent. Neither class here does I/O or has a clock.

namespace covey::net {

/// Sends published values to one peer. It holds at most one unsent value for each topic, and serves
/// the topics in turn.
class Publisher {
 public:
  /// Queues a value. If the topic has an unsent value, this replaces it and keeps its place in
  /// line.
  void put(Topic topic, Message message, Phase phase);

  /// Removes and returns the packet of the topic that has waited longest, or nullopt if idle.
  std::optional<Packet> next();

  bool idle() const { return turns_.empty(); }

 private:
  struct Unsent {
    Message message;
    Phase phase = 0;
  };

  std::map<Topic, Unsent> unsent_;
  std::deque<Topic> turns_;
  std::uint64_t last_serial_ = 0;
};

/// Filters one peer's published values, so that duplicates and overtaken values are discarded.
class Subscriber {
 public:
  /// Returns whether `value` is newer than all before it on its topic, and if so records it.
  bool admit(const Value& value);

 private:
  std::map<Topic, std::uint64_t> newest_serial_;
};

/// Throws std::out_of_range unless `topic` is below kMaxTopics, and std::length_error if the
/// payload exceeds kMaxPublishedBytes.
void check_publishable(Topic topic, const Message& message);

}  // namespace covey::net
