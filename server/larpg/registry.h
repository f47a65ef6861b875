#pragma once

#include <cstdint>
#include <vector>

#include "common/larpg/messages.h"
#include "common/team/roster.h"

namespace covey::larpg {

/// The hub's index of the variables that two or more agents hold, and of who holds which. They are
/// numbered in order of id, landmarks before lenses.
class Registry {
 public:
  /// Throws ProtocolError, naming the agent, if its ids are not increasing.
  Registry(const Roster& roster, const std::vector<const v1::Holdings*>& holdings);

  std::size_t size() const { return first_holders_.size(); }
  const std::vector<std::uint64_t>& landmark_ids() const { return landmark_ids_; }

  /// Returns the variable of each of an agent's blocks, in order.
  const std::vector<int>& variables_of(MemberId agent) const { return agents_[agent].variables; }

  /// Returns the agent's blocks whose initial values it gives, being the first agent to hold them.
  std::vector<int> initialised_by(MemberId agent) const;

  v1::Sharing sharing(MemberId agent) const;

  /// Returns the sum over the variables of the squared number of holders. That is the m N^2 of
  /// equation 7.20 in Tian's thesis when every agent sees everything, and bounds the error of the
  /// sums in the same way when not.
  double crowding() const { return crowding_; }

  /// Returns the `changes` that concern one agent, indexed by its own blocks. `size` is the number
  /// of coordinates of a variable.
  Changes select(const Changes& changes, MemberId agent, int size) const;

  /// Returns the entries for one agent's blocks, from a list with an entry for each variable.
  template <class Entry>
  std::vector<Entry> select(const std::vector<Entry>& entries, MemberId agent) const {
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
  std::vector<MemberId> first_holders_;
  std::vector<std::uint64_t> landmark_ids_;
  double crowding_ = 0;
};

}  // namespace covey::larpg
