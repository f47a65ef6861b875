#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "common/net/packet.h"

namespace covey::net {

/// The packets that a member is relaying for others, while they wait for their next link. All links
/// share one budget, so the memory does not grow with the team. What is dropped is resent by its
/// origin.
class RelayQueues {
 public:
  /// Queues a packet for the link to `peer`, unless too much is waiting.
  void push(MemberId peer, Packet packet) {
    constexpr std::size_t kMaxBytes = kWindowChunks * kChunkBytes;
    // A published value that has to wait long is of no use.
    constexpr std::size_t kMaxAheadOfValue = 64;
    if (bytes_ + footprint(packet) > kMaxBytes) return;
    Queue& queue = queues_[peer];
    // One link may take half of what the others leave, so that a dead one cannot take it all.
    if (queue.bytes > kMaxBytes - bytes_) return;
    if (packet.is_expendable && queue.packets.size() >= kMaxAheadOfValue) return;
    bytes_ += footprint(packet);
    queue.bytes += footprint(packet);
    queue.packets.push_back(std::move(packet));
  }

  bool has_any_for(MemberId peer) const { return queues_.contains(peer); }

  /// Drops the packets for a link that has failed.
  void discard(MemberId peer) {
    if (const auto removed = queues_.extract(peer)) bytes_ -= removed.mapped().bytes;
  }

  /// Removes and returns the oldest packet for `peer`, or nullopt.
  std::optional<Packet> pop(MemberId peer) {
    const auto found = queues_.find(peer);
    if (found == queues_.end()) return std::nullopt;
    Queue& queue = found->second;
    Packet packet = std::move(queue.packets.front());
    queue.packets.pop_front();
    bytes_ -= footprint(packet);
    queue.bytes -= footprint(packet);
    if (queue.packets.empty()) queues_.erase(found);
    return packet;
  }

 private:
  struct Queue {
    std::deque<Packet> packets;
    std::size_t bytes = 0;
  };

  static std::size_t footprint(const Packet& packet) { return sizeof packet + packet.bytes.size(); }

  std::map<MemberId, Queue> queues_;
  std::size_t bytes_ = 0;
};

}  // namespace covey::net
