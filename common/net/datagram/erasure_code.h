#pragma once

// A Reed-Solomon code with a Cauchy matrix, computed by ISA-L. A block is cut into k data shards of
// equal size. The shards with higher indices are parity, and any k different shards rebuild the
// block. So a sender need not know which shards were lost, only how many.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

namespace covey::net {

/// How a block is cut: into the fewest data shards that each fit a datagram.
struct BlockShape {
  /// `bytes` must be positive.
  explicit BlockShape(std::size_t bytes);

  std::size_t block_bytes;
  std::uint32_t data_shards;
  std::size_t shard_bytes;
};

/// Makes the shards of one block.
class BlockEncoder {
 public:
  /// `block` must not be empty, nor longer than kMaxPacketBytes.
  explicit BlockEncoder(std::string block);

  const BlockShape& shape() const { return shape_; }

  /// Returns the shard with this index, which must be below kShardIndices. If the block has one
  /// data shard, every shard is a copy of it.
  std::string shard(std::uint32_t index) const;

 private:
  BlockShape shape_;
  std::string padded_;
};

/// Rebuilds a block from exactly `shape.data_shards` of its shards, keyed by index.
std::string decode_block(const BlockShape& shape,
                         const std::map<std::uint32_t, std::string>& shards);

}  // namespace covey::net
