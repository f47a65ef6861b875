#include "common/net/datagram/block_sender.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace covey::net {

double chance_of_enough(int needed, int sent, double loss) {
  // The terms of the binomial distribution for 0, 1, 2... losses.
  double term = std::pow(1 - loss, sent);
  double sum = 0;
  for (int lost = 0; lost <= sent - needed; ++lost) {
    sum += term;
    term *= loss / (1 - loss) * (sent - lost) / (lost + 1);
  }
  return sum;
}

bool BlockSender::Block::has(Cover cover, double loss) const {
  if (needed == 0) return true;
  if (in_flight < needed) return false;
  return cover == Cover::kExpected ? std::round(in_flight * (1 - loss)) >= needed
                                   : chance_of_enough(needed, in_flight, loss) >= kAssurance;
}

/// Takes the indices in turn. Once all are used, it goes round again among those that were lost.
std::uint32_t BlockSender::Block::take_index() {
  if (encoder.shape().data_shards == 1) return 0;
  while (arrived[next_index % kShardIndices]) ++next_index;
  return next_index++ % kShardIndices;
}

void BlockSender::push(Packet packet) {
  Block& block = blocks_.emplace_back(Block{BlockEncoder(std::move(packet.bytes)), packet.phase});
  block.needed = static_cast<int>(block.encoder.shape().data_shards);
  // All shards of a packet that delivery is resending are redundant.
  if (packet.is_resend) block.shards_sent = kShardIndices;
}

bool BlockSender::wants_more(Cover cover, double loss) const {
  return !std::ranges::all_of(blocks_, [&](const Block& block) { return block.has(cover, loss); });
}

std::optional<BlockSender::Transmission> BlockSender::next(Cover cover, double loss) {
  const auto block =
      std::ranges::find_if(blocks_, [&](const Block& one) { return !one.has(cover, loss); });
  if (block == blocks_.end()) return std::nullopt;
  const BlockShape& shape = block->encoder.shape();
  const std::uint32_t index = block->take_index();
  ++block->in_flight;
  return Transmission{.shard = {.block = first_block_ + (block - blocks_.begin()),
                                .index = index,
                                .block_bytes = shape.block_bytes,
                                .bytes = block->encoder.shard(index)},
                      .phase = block->phase,
                      .is_redundant = block->shards_sent++ >= shape.data_shards,
                      .is_last = block->has(cover, loss)};
}

BlockSender::Block* BlockSender::find(std::uint64_t block) {
  return block < first_block_ ? nullptr : &blocks_.at(block - first_block_);
}

void BlockSender::note_landed(std::uint64_t block) {
  if (Block* found = find(block)) --found->in_flight;
}

void BlockSender::note_lost(std::uint64_t block, Seconds now) {
  Block* found = find(block);
  if (found == nullptr) return;
  if (found->losses++ == 0) found->first_loss = now;
  found->last_loss = now;
}

bool BlockSender::is_stuck() const {
  constexpr int kLossesToBeStuck = 30;
  constexpr Seconds kTimeToBeStuck{2};
  if (blocks_.empty()) return false;
  const Block& oldest = blocks_.front();
  return oldest.losses >= kLossesToBeStuck &&
         oldest.last_loss - oldest.first_loss >= kTimeToBeStuck;
}

void BlockSender::note_arrived(std::uint64_t block, std::uint32_t index) {
  Block* found = find(block);
  if (found == nullptr || found->needed == 0 || found->arrived[index]) return;
  found->arrived.set(index);
  --found->needed;
  found->losses = 0;
  for (; !blocks_.empty() && blocks_.front().needed == 0; ++first_block_) blocks_.pop_front();
}

}  // namespace covey::net
