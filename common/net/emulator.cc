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

std::mt19937_64 link_generator(std::uint64_t seed, MemberId from, MemberId to) {
  std::seed_seq words{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32),
                      from, to};
  return std::mt19937_64(words);
}

}  // namespace

Emulator::Emulator(Conditions conditions, std::uint64_t seed, MemberId from, MemberId to)
    : conditions_(std::move(conditions)),
      random_(link_generator(seed, from, to)),
      blackouts_(link_generator(~seed, from, to)()) {}

bool Emulator::push(Packet packet, Seconds now) {
  if (blackouts_.is_blacked_out(conditions_, now)) return false;
  if (std::bernoulli_distribution(conditions_.drop)(random_)) return false;
  if (packets_.size() == kCapacity) return false;
  const Seconds jitter = conditions_.jitter * std::uniform_real_distribution(-1.0, 1.0)(random_);
  bytes_held_ += packet.bytes.size();
  booked_until_ = std::max(booked_until_, now) + transmission_time(packet);
  packets_.emplace(now + std::max(conditions_.delay + jitter, Seconds::zero()), std::move(packet));
  return true;
}

std::optional<Packet> Emulator::pop(Seconds now) {
  const Seconds due = deadline();
  if (packets_.empty() || now < due) return std::nullopt;
  busy_until_ = due;
  Packet packet = std::move(packets_.extract(packets_.begin()).mapped());
  bytes_held_ -= packet.bytes.size();
  return packet;
}

Seconds Emulator::deadline() const {
  if (packets_.empty()) return kForever;
  const auto& [delayed_until, packet] = *packets_.begin();
  if (conditions_.bits_per_second == 0) return delayed_until;
  return std::max(delayed_until, busy_until_) + transmission_time(packet);
}

Seconds Emulator::room_time() const {
  const bool crowded = packets_.size() >= kCrowdedPackets || bytes_held_ >= kCrowdedBytes;
  return crowded ? kForever : booked_until_;
}

Seconds Emulator::transmission_time(const Packet& packet) const {
  if (conditions_.bits_per_second == 0) return Seconds::zero();
  const auto bits = static_cast<double>(framed_size(packet.bytes.size()) * CHAR_BIT);
  return Seconds(bits / conditions_.bits_per_second);
}

}  // namespace covey::net
