#pragma once

// The structures of proto/covey/v1/membership.proto, which documents their fields.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/epoch.h"

namespace covey::net {

struct Bulletin {
  Seat author;
  std::uint32_t version = 0;
  std::uint32_t epoch_number = 1;
  std::optional<EpochId> epoch;
  std::vector<Rank> hears;
  std::vector<Seat> gone;
  std::vector<Seat> proposal;

  bool operator==(const Bulletin&) const = default;
};

struct Beat {
  bool asks = false;
  EpochId epoch = kFirstEpoch;
  /// By rank, or empty.
  std::vector<bool> finished;
  bool is_sealed = false;
  bool tells_all = false;
  std::optional<std::uint64_t> digest;
  std::vector<Bulletin> bulletins;
  Incarnation your_incarnation = 0;
};

std::string encode(const Beat& beat);

/// Nothing if the bytes are malformed, or do not fit a team of that many members.
std::optional<Beat> decode_beat(std::string_view bytes, Rank members);

/// The epoch with that number and those seats. Its id follows from them.
Epoch make_epoch(std::uint32_t number, std::vector<Seat> seats);

}  // namespace covey::net
