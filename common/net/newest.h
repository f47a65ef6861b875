#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>

#include "common/net/envelope.h"
#include "common/net/packet.h"

// Published values, of which only the newest on each topic matters. They are never acknowledged or
// resent. Neither half does I/O or has a clock.

namespace covey::net {

/// The sending half: holds at most one unsent value for each topic, and lets topics take turns.
class Publisher {
 public:
  /// Replaces the topic's unsent value, if it has one, and inherits its turn.
  void put(Topic topic, Message message, Phase phase);

  /// The packet of the topic that has waited longest.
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

/// The receiving half: tells news from duplicates and from values that were overtaken.
class Subscriber {
 public:
  /// Whether the value is newer than all before it on its topic.
  bool admit(const Value& value);

 private:
  std::map<Topic, std::uint64_t> newest_serial_;
};

/// Throws std::out_of_range for a topic, and std::length_error for a payload, beyond its limit.
void check_publishable(Topic topic, const Message& message);

}  // namespace covey::net
