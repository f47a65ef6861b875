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

/// One process's account of its traffic, by phase and peer.
class Ledger {
 public:
  Phase phase() const { return phase_; }
  Phase phase_named(std::string_view name);
  void set_phase(std::string_view name) { phase_ = phase_named(name); }

  TrafficRow& row(Phase phase, Rank peer);
  void reject() { ++rejected_; }

  /// The rows come in order of phase, then of peer.
  Traffic traffic() const;

 private:
  std::vector<std::string> names_{"start"};
  Phase phase_ = 0;
  std::map<std::pair<Phase, Rank>, TrafficRow> rows_;
  std::uint64_t rejected_ = 0;
};

}  // namespace covey::net
