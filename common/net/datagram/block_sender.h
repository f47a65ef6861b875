#pragma once

#include <bitset>
#include <cstdint>
#include <deque>
#include <optional>

#include "common/net/datagram/erasure_code.h"
#include "common/net/datagram/frame.h"
#include "common/net/packet.h"

namespace covey::net {

/// The chance with which a block should arrive without a repair. A round waits for the slowest of
/// several messages, so it is high.
inline constexpr double kAssurance = 0.98;

/// Returns the chance that at least `needed` of `sent` datagrams arrive, if each is lost
/// independently with the chance `loss`, which is below 1.
double chance_of_enough(int needed, int sent, double loss);

/// Sends each packet as a block of shards, until enough of them have arrived to rebuild it. It does
/// not wait to learn of losses: it sends as many shards as the measured loss calls for. On a clean
/// link that is the data shards alone.
class BlockSender {
 public:
  /// How many shards of a block to have under way.
  enum class Cover : std::uint8_t {
    kExpected,  ///< Enough on average. Repairs can then overlap the blocks that follow.
    kAssured,   ///< Enough in nearly every case, so that the block waits for no repair.
  };

  struct Transmission {
    Shard shard;
    std::optional<Phase> phase;
    /// Whether the shard adds to the block's size on the wire: it is parity or a repeat.
    bool is_redundant = false;
    /// Whether the block now has the cover that was asked for.
    bool is_last = false;
  };

  bool has_room() const { return blocks_.size() < kBlockWindow; }
  /// Queues a packet. Call it only while has_room().
  void push(Packet packet);

  /// Returns whether some block has less than this cover.
  bool wants_more(Cover cover, double loss) const;
  /// Returns a shard of the oldest block that has less than this cover, or nullopt.
  std::optional<Transmission> next(Cover cover, double loss);

  /// Records that a shard from next() is no longer under way: it has arrived, or is lost.
  void note_landed(std::uint64_t block);
  void note_arrived(std::uint64_t block, std::uint32_t index);
  void note_lost(std::uint64_t block, Seconds now);

  /// Returns whether the oldest block has lost every shard for so long that chance cannot be the
  /// cause. A loss is known only when a later datagram arrives, so the path passes only short ones.
  bool is_stuck() const;

 private:
  struct Block {
    BlockEncoder encoder;
    std::optional<Phase> phase;
    std::bitset<kShardIndices> arrived;
    /// How many more shards must arrive.
    int needed = 0;
    int in_flight = 0;
    std::uint32_t shards_sent = 0;
    std::uint32_t next_index = 0;
    /// How many shards have been lost since the last that arrived, and over what time.
    int losses = 0;
    Seconds first_loss{0};
    Seconds last_loss{0};

    bool has(Cover cover, double loss) const;
    std::uint32_t take_index();
  };

  Block* find(std::uint64_t block);

  /// Consecutive blocks, from the oldest that is incomplete.
  std::deque<Block> blocks_;
  std::uint64_t first_block_ = 1;
};

}  // namespace covey::net
