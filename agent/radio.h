#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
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

/// An agent's conversations: rounds with the hub, and messages to its neighbours.
class Radio {
 public:
  /// The references must outlive the object.
  Radio(Team& team, Observer& observer) : team_(team), observer_(observer) {}

  Team& team() const { return team_; }
  Observer& observer() const { return observer_; }

  void begin_phase(std::string_view name);

  /// One round with the hub, two hops. It also replaces each of `sums` by its total over the team.
  /// Throws Stopped, in every agent at the same round, once any member wants to stop.
  v1::HubReply ask(v1::HubRequest& request, std::span<double> sums);

  /// A round for the sums alone.
  void add_up(std::span<double> sums);

  /// True the first time that it is asked about an id, when the hub has yet to hear of it.
  bool is_new_structure(int id) { return structures_.insert(id).second; }

  /// Waits for a neighbour's next message, and returns what `read` makes of it.
  template <typename Message, typename Read>
  auto hear(Rank neighbour, Read read) {
    const std::string bytes = team_.receive(neighbour);
    return wire::from_peer(team_.roster().name(neighbour), [&] {
      wire::require(bytes != kGivingUp, "it has given up");
      return read(wire::parse<Message>(bytes));
    });
  }

  /// Tells the hub how the run ended and, after a failure, frees neighbours that may be waiting.
  void sign_off(const Outcome& outcome, std::span<const Neighbour> neighbours);

 private:
  /// No message is encoded like this: there is no field 0.
  static constexpr std::string_view kGivingUp{"\0", 1};

  Team& team_;
  Observer& observer_;
  std::string new_phase_;
  std::set<int> structures_;
  bool dismissed_ = false;
};

}  // namespace covey
