#include "common/net/datagram/block_receiver.h"

namespace covey::net {

bool BlockReceiver::accept(Shard shard) {
  if (shard.block == 0) {
    packets_.push_back(std::move(shard.bytes));
    return true;
  }
  if (shard.block <= last_released_) return true;
  if (shard.block - last_released_ > kBlockWindow) return false;

  Block& block =
      blocks_.try_emplace(shard.block, Block{BlockShape(shard.block_bytes)}).first->second;
  if (block.shape.block_bytes != shard.block_bytes) return false;
  if (!block.is_complete()) block.shards.emplace(shard.index, std::move(shard.bytes));

  for (auto next = blocks_.begin();
       next != blocks_.end() && next->first == last_released_ + 1 && next->second.is_complete();
       next = blocks_.erase(next)) {
    packets_.push_back(decode_block(next->second.shape, next->second.shards));
    ++last_released_;
  }
  return true;
}

}  // namespace covey::net
