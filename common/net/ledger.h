#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/net/envelope.h"
#include "common/net/traffic.h"

namespace covey::net {

/// A phase of the run, numbered by the ledger in order of first mention.
using Phase = std::size_t;

/// One process's account of its traffic, by phase and peer.
class Ledger {
 public:
  explicit Ledger(bool is_encrypted = false) : is_encrypted_(is_encrypted) {}

  /// What a packet of this size counts for.
  std::size_t on_wire(std::size_t bytes) const { return framed_size(bytes, is_encrypted_); }

  Phase phase() const { return phase_; }
  Phase phase_named(std::string_view name);
  void set_phase(std::string_view name) { phase_ = phase_named(name); }

  TrafficRow& row(Phase phase, Rank peer);
  void reject() { ++rejected_; }

  /// The rows come in order of phase, then of peer.
  Traffic traffic() const;

 private:
  bool is_encrypted_;
  std::vector<std::string> names_{"start"};
  Phase phase_ = 0;
  std::map<std::pair<Phase, Rank>, TrafficRow> rows_;
  std::uint64_t rejected_ = 0;
};

}  // namespace covey::net
