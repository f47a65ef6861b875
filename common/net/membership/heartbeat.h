#pragma once

// The structures of proto/covey/v1/membership.proto, which documents their fields.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/membership/epoch.h"

namespace covey::net {

/// What one member reports about its direct links and its epoch. It is flooded to all the others.
struct LinkState {
  Participant author;
  std::uint32_t version = 0;
  std::uint32_t epoch_number = 1;
  std::optional<EpochId> epoch;
  std::vector<MemberId> hears;
  std::vector<Participant> gone;
  std::vector<Participant> proposal;
  bool is_leaving = false;

  bool operator==(const LinkState&) const = default;
};

/// The membership protocol's message. It shows that the sender is alive, and carries link states
/// and the progress of the completion barrier.
struct Heartbeat {
  bool asks = false;
  EpochId epoch = kFirstEpoch;
  /// Whether each member has finished `epoch`, by member id. May be empty if none has.
  std::vector<bool> finished;
  bool is_sealed = false;
  bool has_heard_seal = false;
  std::optional<std::uint64_t> digest;
  std::vector<LinkState> link_states;
  Incarnation your_incarnation = 0;
  std::uint64_t since_stamp = 0;
  std::uint64_t through_stamp = 0;
  std::uint64_t confirmed_stamp = 0;
};

std::string encode(const Heartbeat& heartbeat);

/// Returns nullopt if the bytes are malformed, or do not fit a team of `members` members.
std::optional<Heartbeat> decode_heartbeat(std::string_view bytes, MemberId members);

/// Returns the epoch with this number and these participants, whose id is a digest of the two.
Epoch make_epoch(std::uint32_t number, std::vector<Participant> participants);

}  // namespace covey::net
