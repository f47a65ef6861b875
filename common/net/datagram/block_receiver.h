#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/net/datagram/erasure_code.h"
#include "common/net/datagram/frame.h"

namespace covey::net {

/// Rebuilds packets from the shards of a BlockSender, and releases them in the order sent. An
/// expendable packet is released at once.
class BlockReceiver {
 public:
  /// Takes in a shard from decode_frame(). Returns false, having changed nothing, if it lies beyond
  /// the window or disagrees with its block's other shards about the size.
  bool accept(Shard shard);

  /// Returns the packets released since the last call.
  std::vector<std::string> take_packets() { return std::exchange(packets_, {}); }

 private:
  struct Block {
    BlockShape shape;
    std::map<std::uint32_t, std::string> shards;

    bool is_complete() const { return shards.size() == shape.data_shards; }
  };

  std::uint64_t last_released_ = 0;
  std::map<std::uint64_t, Block> blocks_;
  std::vector<std::string> packets_;
};

}  // namespace covey::net
