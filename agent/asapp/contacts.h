#pragma once

#include <cstdint>
#include <vector>

#include "agent/asapp/gossip.h"
#include "agent/relaxation/lifted.h"
#include "agent/robot.h"

namespace covey {

/// A robot's traffic during one asynchronous search. Only finish() waits, or resends.
class Contacts {
 public:
  /// `search` tells this one's messages from those of earlier ones. The robot must outlive it.
  Contacts(const Robot& robot, std::uint32_t search, Index rank);

  /// Takes the newest poses from the cache into the ghosts of x, and the news that came with them.
  void read(Lifted& x, Gossip& gossip);

  void publish(std::uint64_t tick, const Lifted& x, const Gossip& gossip) const;

  /// The latest of this robot's ticks that every contact is known to have seen. Half the time since
  /// then is about the age of the ghosts, in this robot's own ticks, whatever delayed them.
  std::uint64_t last_echo(std::uint64_t tick) const;

  /// Whether a contact has ended its search.
  bool any_has_finished();

  /// Tells the contacts that this robot has ended its search, and waits until they all have.
  void finish();

 private:
  struct Contact {
    Rank rank = 0;
    /// Empty for a contact that is only a link of the spanning tree.
    Neighbour neighbour;
    std::uint64_t tick = 0;
    std::uint64_t echo = 0;
    bool has_finished = false;
  };

  /// How many topics carry this many poses: at least one, for the news.
  int topics(std::size_t poses) const;

  const Robot& robot_;
  std::uint32_t search_;
  int poses_per_topic_;
  std::vector<Contact> contacts_;
};

}  // namespace covey
