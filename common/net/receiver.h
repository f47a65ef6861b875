#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/net/envelope.h"

namespace covey::net {

/// A complete message, and the channel that it came on.
struct Arrival {
  Channel channel = Channel::kNeighbour;
  Message message;
};

/// The receiving half of Delivery: puts chunks in order, drops duplicates and rebuilds messages.
class Receiver {
 public:
  /// Takes in a chunk. Returns false if it lies beyond the window, or reveals a message whose
  /// chunks disagree about its size. Such a message is dropped.
  bool accept(Chunk chunk);

  /// Returns the messages completed since the last call, in the order sent.
  std::vector<Arrival> take_arrivals();

  /// Returns an acknowledgement of every chunk received so far.
  Acknowledgement acknowledgement() const;

  bool has_gap() const { return !early_.empty(); }

 private:
  bool append(Chunk chunk);

  std::uint64_t through_ = 0;
  std::map<std::uint64_t, Chunk> early_;
  /// The message being rebuilt: its bytes so far, how many are to come, and whether they add up.
  std::string partial_;
  std::uint64_t remaining_ = 0;
  bool consistent_ = true;
  std::vector<Arrival> arrivals_;
};

}  // namespace covey::net
