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
  std::optional<MemberId> parent;
  std::vector<MemberId> children;
};

/// Whether a sum along the tree may throw Stopped. A round with the hub always may.
enum class Stoppable : std::uint8_t { kYes, kNo };

/// An agent's communication with its team: rounds with the hub, team-wide sums, and messages from
/// neighbours.
class Communicator {
 public:
  /// The references must outlive the object.
  Communicator(Team& team, Observer& observer, bool has_hub)
      : team_(team), observer_(observer), hub_is_listening_(has_hub) {}

  Team& team() const { return team_; }
  Observer& observer() const { return observer_; }

  void begin_phase(std::string_view name);
  const std::string& phase() const { return phase_; }

  /// Runs one round with the hub (two hops), which also replaces each of `sums` by its total over
  /// the team. Throws Stopped, in every agent at the same round, once any member wants to stop.
  v1::HubReply ask(v1::HubRequest& request, std::span<double> sums);

  /// Replaces each of `sums` by its total over the team: along the spanning tree if there is one,
  /// or else in a round with the hub. Along the tree it throws Stopped only once, so that the team
  /// can still finish its estimate together.
  void add_up(std::span<double> sums, Stoppable stoppable = Stoppable::kYes);

  /// Makes add_up() use the spanning tree from now on, and not the hub.
  void add_up_along(TreePlace place) { tree_ = std::move(place); }

  /// Returns whether add_up() still works after a stop: along a tree, until the stop is overdue.
  bool can_add_up() const { return tree_ && !team_.is_overdue(); }

  /// Returns the ids of the neighbours, and of any other robots next to this one in the tree.
  std::set<MemberId> contacts(std::span<const Neighbour> neighbours) const;

  /// Returns true on the first call for a matrix structure's `id`, when the hub has yet to get it.
  bool is_new_structure(int id) { return structures_.insert(id).second; }
  void forget_structures() { structures_.clear(); }

  /// Returns a new number for an asynchronous search, whose messages may outlive it.
  std::uint32_t next_search() { return ++searches_; }

  /// Parses a neighbour's `bytes` as a Message, and returns what `read` returns for it. Throws,
  /// naming the neighbour, if the message is malformed or the neighbour has given up.
  template <typename Message, typename Read>
  auto decode(MemberId neighbour, const std::string& bytes, Read read) const {
    return wire::from_peer(team_.roster().name(neighbour), [&] {
      if (bytes == kGivingUp) throw PeerFailed("it has given up");
      return read(wire::parse<Message>(bytes));
    });
  }

  /// Waits for the neighbour's next message, and returns the result of decode() on it.
  template <typename Message, typename Read>
  auto hear(MemberId neighbour, Read read) {
    return decode<Message>(neighbour, team_.receive(neighbour), read);
  }

  /// Tells the hub how the run ended and, after a failure, frees neighbours that may be waiting.
  void sign_off(const Outcome& outcome, std::span<const Neighbour> neighbours);

 private:
  /// Tells a neighbour that this agent has failed. No protobuf message is encoded like this: there
  /// is no field 0.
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
