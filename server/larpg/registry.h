#pragma once

#include <cstdint>
#include <vector>

#include "common/larpg/messages.h"
#include "common/team/roster.h"

namespace covey::larpg {

/// The variables that two or more agents hold, and who holds which. They are numbered in order of
/// id, landmarks before lenses.
class Registry {
 public:
  /// Throws ProtocolError, naming the agent, if its ids do not rise.
  Registry(const Roster& roster, const std::vector<const v1::Holdings*>& holdings);

  std::size_t size() const { return keepers_.size(); }
  const std::vector<std::uint64_t>& landmark_ids() const { return landmark_ids_; }

  /// The variables of an agent's blocks, in order.
  const std::vector<int>& variables_of(Rank agent) const { return agents_[agent].variables; }

  /// Those of its blocks whose starting values it gives: it is the first agent to hold them.
  std::vector<int> kept_by(Rank agent) const;

  v1::Sharing sharing(Rank agent) const;

  /// The sum of the squares of how many agents hold each variable. It is the m N^2 of (7.20) when
  /// every agent sees everything, and bounds the error of the sums in the same way when not.
  double crowding() const { return crowding_; }

  /// The part of changes to all variables that concerns one agent, by its own places.
  Changes select(const Changes& changes, Rank agent, int size) const;

  /// The same, of a list with an entry for each variable.
  template <class Entry>
  std::vector<Entry> select(const std::vector<Entry>& entries, Rank agent) const {
    std::vector<Entry> selected;
    selected.reserve(variables_of(agent).size());
    for (const int variable : variables_of(agent)) selected.push_back(entries[variable]);
    return selected;
  }

 private:
  struct Holder {
    std::size_t holdings = 0;
    std::vector<int> places;
    std::vector<int> variables;
  };

  std::vector<Holder> agents_;
  std::vector<Rank> keepers_;
  std::vector<std::uint64_t> landmark_ids_;
  double crowding_ = 0;
};

}  // namespace covey::larpg
