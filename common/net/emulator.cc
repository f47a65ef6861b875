#include "common/net/emulator.h"

#include <algorithm>
#include <climits>
#include <utility>

#include "common/net/envelope.h"

namespace covey::net {
namespace {

/// The max number of packets in flight: far more than a window of chunks and its probes.
constexpr std::size_t kCapacity = 1 << 16;
/// Low-priority packets stop well short of kCapacity, so that they never crowd out the others.
constexpr std::size_t kCrowdedPackets = kCapacity / 4;
constexpr std::size_t kCrowdedBytes = kWindowChunks * kChunkBytes;
/// A chunk of this size, with its envelope and CURVE's overhead, fills a TCP segment on Ethernet.
constexpr std::size_t kSegmentChunkBytes = 1370;

std::mt19937_64 link_generator(std::uint64_t seed, MemberId from, MemberId to) {
  std::seed_seq words{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32),
                      from, to};
  return std::mt19937_64(words);
}

}  // namespace

Emulator::Emulator(Conditions conditions, std::uint64_t seed, MemberId from, MemberId to,
                   Framing framing)
    : framing_(framing),
      conditions_(std::move(conditions)),
      random_(link_generator(seed, from, to)),
      blackouts_(link_generator(~seed, from, to)()) {}

bool Emulator::push(Packet packet, Seconds now) {
  const bool is_lost = blackouts_.is_blacked_out(conditions_, now) ||
                       std::bernoulli_distribution(conditions_.drop)(random_);
  if (packets_.size() == kCapacity || (is_lost && conditions_.bits_per_second == 0)) return false;
  const Seconds jitter = conditions_.jitter * std::uniform_real_distribution(-1.0, 1.0)(random_);
  bytes_held_ += packet.bytes.size();
  booked_until_ = std::max(booked_until_, now) + transmission_time(packet);
  packets_.emplace(now + std::max(conditions_.delay + jitter, Seconds::zero()),
                   InFlight{std::move(packet), is_lost});
  return !is_lost;
}

std::optional<Packet> Emulator::pop(Seconds now) {
  while (!packets_.empty() && now >= deadline()) {
    busy_until_ = deadline();
    auto [packet, is_lost] = std::move(packets_.extract(packets_.begin()).mapped());
    bytes_held_ -= packet.bytes.size();
    if (!is_lost) return std::move(packet);
  }
  return std::nullopt;
}

Seconds Emulator::deadline() const {
  if (packets_.empty()) return kForever;
  const auto& [delayed_until, first] = *packets_.begin();
  if (conditions_.bits_per_second == 0) return delayed_until;
  return std::max(delayed_until, busy_until_) + transmission_time(first.packet);
}

Capacity Emulator::capacity() const {
  const bool is_crowded = packets_.size() >= kCrowdedPackets || bytes_held_ >= kCrowdedBytes;
  const bool has_real_sizes =
      conditions_.drop > 0 || conditions_.bits_per_second > 0 || conditions_.burst.count() > 0;
  return {.chunk_bytes = has_real_sizes ? kSegmentChunkBytes : kChunkBytes,
          .value_time = is_crowded ? kForever : booked_until_};
}

Seconds Emulator::transmission_time(const Packet& packet) const {
  if (conditions_.bits_per_second == 0) return Seconds::zero();
  const std::size_t headers = framing_ == Framing::kDatagram ? kUdpHeaderBytes : 0;
  const std::size_t bytes = framed_size(packet.bytes.size(), framing_) + headers;
  return Seconds(static_cast<double>(bytes * CHAR_BIT) / conditions_.bits_per_second);
}

}  // namespace covey::net
