#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/net/traffic.h"

namespace covey::net {

/// A phase of the run, numbered by the ledger in order of first mention.
using Phase = std::size_t;

/// Counts one process's packets and bytes, by phase of the run and by peer.
class Ledger {
 public:
  Phase phase() const { return phase_; }
  /// Returns the number of the phase with this name, adding it if it is new.
  Phase phase_named(std::string_view name);
  void set_phase(std::string_view name) { phase_ = phase_named(name); }

  TrafficRow& row(Phase phase, MemberId peer);
  /// Counts one packet that was received and discarded as invalid.
  void reject() { ++rejected_; }

  /// Returns the counts so far, with rows sorted by phase and then by peer.
  Traffic traffic() const;

 private:
  std::vector<std::string> names_{"start"};
  Phase phase_ = 0;
  std::map<std::pair<Phase, MemberId>, TrafficRow> rows_;
  std::uint64_t rejected_ = 0;
};

}  // namespace covey::net
