#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "agent/asapp/gossip.h"
#include "agent/context.h"
#include "agent/relaxation/lifted.h"

namespace covey {

/// A robot's messages during one ASAPP search. Its contacts are its neighbours and the robots next
/// to it in the team's spanning tree. Only finish() blocks, or sends reliably.
///
/// The poses for a contact are cut into slices that each fit a datagram, so a lost datagram leaves
/// only a few poses out of date.
class Contacts {
 public:
  /// `search` tells this search's messages from those of earlier ones, and `rank` is the
  /// relaxation's. `agent` must outlive the object.
  Contacts(const AgentContext& agent, std::uint32_t search, Index rank);

  /// Copies the newest poses received into the ghosts of x, and their progress reports into
  /// `gossip`.
  void read(Lifted& x, Gossip& gossip);

  void publish(std::uint64_t tick, const Lifted& x, const Gossip& gossip) const;

  /// Returns the latest of this robot's ticks that every contact is known to have seen. Half the
  /// time since then is about the age of the ghosts, in this robot's own ticks, whatever delayed
  /// them.
  std::uint64_t last_echo(std::uint64_t tick) const;

  /// Returns whether any contact has ended its search.
  bool any_has_finished();

  /// Tells the contacts that this robot has ended its search, and waits until they all have.
  void finish();

 private:
  struct Contact {
    MemberId member_id = 0;
    /// Empty for a contact that is only a link of the spanning tree.
    Neighbour neighbour;
    /// The contact's tick in the newest message read on each topic.
    std::vector<std::uint64_t> ticks;
    std::uint64_t echo = 0;
    bool has_finished = false;
  };

  /// How a list of poses is cut. Topic 0 has the gossip, and each later topic has one slice.
  struct Slices {
    int poses = 0;
    int poses_per_slice = 1;

    int topics() const { return 1 + (poses + poses_per_slice - 1) / poses_per_slice; }
    int first(int topic) const { return (topic - 1) * poses_per_slice; }
    int size(int topic) const { return std::min(poses_per_slice, poses - first(topic)); }
  };

  Slices slices_of(std::size_t poses) const;

  const AgentContext& agent_;
  std::uint32_t search_;
  int poses_per_datagram_;
  std::vector<Contact> contacts_;
};

}  // namespace covey
