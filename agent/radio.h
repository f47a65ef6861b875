#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "agent/local_graph.h"
#include "common/report/observer.h"
#include "common/report/outcome.h"
#include "common/team/team.h"
#include "common/wire/message.h"

namespace covey {

namespace v1 {
class HubReply;
class HubRequest;
}  // namespace v1

/// A robot's place in a spanning tree of the team.
struct TreePlace {
  std::optional<Rank> parent;
  std::vector<Rank> children;
};

/// Whether a sum along the tree may end the run. A round with the hub always may.
enum class Stoppable : std::uint8_t { kYes, kNo };

/// An agent's conversations: rounds with the hub, and messages to its neighbours.
class Radio {
 public:
  /// The references must outlive the object.
  Radio(Team& team, Observer& observer, bool has_hub)
      : team_(team), observer_(observer), hub_is_listening_(has_hub) {}

  Team& team() const { return team_; }
  Observer& observer() const { return observer_; }

  void begin_phase(std::string_view name);
  const std::string& phase() const { return phase_; }

  /// One round with the hub, two hops. It also replaces each of `sums` by its total over the team.
  /// Throws Stopped, in every agent at the same round, once any member wants to stop.
  v1::HubReply ask(v1::HubRequest& request, std::span<double> sums);

  /// The sums alone: along the tree if there is one, or else by a round with the hub. Along the
  /// tree it throws Stopped only once, so that the team can still finish its estimate together.
  void add_up(std::span<double> sums, Stoppable stoppable = Stoppable::kYes);

  void add_up_along(TreePlace place) { tree_ = std::move(place); }

  /// After a stop: whether the team is still there to talk to.
  bool can_add_up() const { return tree_ && !team_.is_overdue(); }

  /// The neighbours, and any other robots next to this one in the tree.
  std::set<Rank> contacts(std::span<const Neighbour> neighbours) const;

  /// True the first time that it is asked about an id, when the hub has yet to hear of it.
  bool is_new_structure(int id) { return structures_.insert(id).second; }
  void forget_structures() { structures_.clear(); }

  /// Numbers the asynchronous searches, whose messages may outlive them.
  std::uint32_t next_search() { return ++searches_; }

  /// What `read` makes of a neighbour's message.
  template <typename Message, typename Read>
  auto decode(Rank neighbour, const std::string& bytes, Read read) const {
    return wire::from_peer(team_.roster().name(neighbour), [&] {
      if (bytes == kGivingUp) throw PeerFailed("it has given up");
      return read(wire::parse<Message>(bytes));
    });
  }

  /// The same, of the next message, for which it waits.
  template <typename Message, typename Read>
  auto hear(Rank neighbour, Read read) {
    return decode<Message>(neighbour, team_.receive(neighbour), read);
  }

  /// Tells the hub how the run ended and, after a failure, frees neighbours that may be waiting.
  void sign_off(const Outcome& outcome, std::span<const Neighbour> neighbours);

 private:
  /// No message is encoded like this: there is no field 0.
  static constexpr std::string_view kGivingUp{"\0", 1};

  void add_up_along_tree(const TreePlace& tree, std::span<double> sums, std::string& stop_reason);

  Team& team_;
  Observer& observer_;
  std::string phase_;
  std::string new_phase_;
  std::set<int> structures_;
  std::uint32_t searches_ = 0;
  bool hub_is_listening_;
  std::optional<TreePlace> tree_;
  bool has_stopped_ = false;
};

}  // namespace covey
