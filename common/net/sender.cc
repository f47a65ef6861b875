#include "common/net/sender.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace covey::net {
namespace {

/// Probes and their answers are lost too, so on a lossy link several are under way at once.
constexpr int kProbesPerRoundTrip = 4;
constexpr Seconds kShortestProbeInterval{0.001};
/// The time between probes grows in proportion to the silence, not exponentially: after a streak of
/// losses or an outage, the next is never far away.
constexpr double kBackoffShare = 0.125;
constexpr Seconds kLongestBackoff{1};
constexpr int kChunksToForgetLoss = 64;

using Stamp = std::chrono::duration<std::uint64_t, std::micro>;

}  // namespace

Sender::Sender(const DeliveryOptions& options)
    : options_(options), round_trip_(options.round_trip) {}

void Sender::push(Channel channel, Message message, Phase phase) {
  if (message.payload.size() > kMaxMessageBytes) {
    throw std::length_error(fmt::format("a message of {} bytes exceeds the limit of {}",
                                        message.payload.size(), kMaxMessageBytes));
  }
  queue_.push_back({channel, std::move(message), phase});
}

std::optional<Sender::Transmission> Sender::next_chunk(Seconds now, std::size_t max_bytes) {
  if (const auto lost = std::ranges::find(window_, State::kLost, &Slot::state);
      lost != window_.end()) {
    lost->transmission.is_resend = true;
    lost->sent_at = now;
    lost->state = State::kInFlight;
    return lost->transmission;
  }
  if (queue_.empty() || window_.size() == kWindowChunks) return std::nullopt;
  if (window_.empty()) {
    silent_since_ = now;
    probe_time_ = now + probe_interval(now);
  }
  window_.push_back({cut_chunk(max_bytes), now});
  return window_.back().transmission;
}

void Sender::expect_round_trip(Seconds guess) {
  if (round_trip_.is_measured() || guess <= round_trip_.mean()) return;
  round_trip_ = RoundTrip(guess);
  probe_time_ = std::max(probe_time_, silent_since_ + timeout());
}

bool Sender::has_chunk() const {
  return (!queue_.empty() && window_.size() < kWindowChunks) ||
         std::ranges::find(window_, State::kLost, &Slot::state) != window_.end();
}

Sender::Transmission Sender::cut_chunk(std::size_t max_bytes) {
  auto& [channel, message, phase, bytes_cut] = queue_.front();
  const std::size_t size = message.payload.size();
  Chunk chunk{.sequence = ++last_sequence_, .channel = channel, .hops = message.hops};
  chunk.payload = bytes_cut == 0 && size <= max_bytes
                      ? std::move(message.payload)
                      : message.payload.substr(bytes_cut, max_bytes);
  bytes_cut += chunk.payload.size();
  chunk.remaining = size - bytes_cut;
  Transmission transmission{std::make_shared<Chunk>(std::move(chunk)), phase};
  if (bytes_cut == size) queue_.pop_front();
  return transmission;
}

std::uint64_t Sender::next_probe(Seconds now) {
  if (now < probe_time()) return 0;
  probe_time_ = now + probe_interval(now);
  last_probe_ = std::max<std::uint64_t>(1, std::chrono::floor<Stamp>(now).count());
  return last_probe_;
}

bool Sender::acknowledge(const Acknowledgement& ack, Seconds now) {
  if (ack.through > last_sequence_ || ack.echo > last_probe_) return false;
  silent_since_ = now;
  const std::size_t unsettled = window_.size();
  const std::optional<Seconds> chunk_sent_at = mark_arrived(ack);
  if (chunk_sent_at) mark_lost_before(*chunk_sent_at - options_.reordering);
  if (ack.echo != 0) {
    const Seconds probe_sent_at = Stamp(ack.echo);
    mark_lost_before(probe_sent_at - options_.reordering);
    round_trip_.add(now - probe_sent_at);
  } else if (chunk_sent_at && !lossy()) {
    // Under loss this might not be the chunk's first acknowledgement, and would overstate the time.
    round_trip_.add(now - *chunk_sent_at);
  }
  const Seconds next = now + probe_interval(now);
  const bool advanced = window_.size() < unsettled;
  probe_time_ = advanced && !lossy() ? next : std::min(probe_time_, next);
  return true;
}

/// Returns when the latest of the newly acknowledged chunks was sent. Resent chunks do not count,
/// since it is not certain which copy arrived.
std::optional<Seconds> Sender::mark_arrived(const Acknowledgement& ack) {
  std::optional<Seconds> latest;
  for (auto& [transmission, sent_at, state] : window_) {
    if (state == State::kArrived || !ack.covers(transmission.chunk->sequence)) continue;
    state = State::kArrived;
    if (!transmission.is_resend) latest = sent_at;
    if (lossy()) --chunks_until_lossless_;
  }
  while (!window_.empty() && window_.front().state == State::kArrived) window_.pop_front();
  return latest;
}

void Sender::mark_lost_before(Seconds time) {
  for (Slot& slot : window_) {
    if (slot.state != State::kInFlight || slot.sent_at >= time) continue;
    slot.state = State::kLost;
    chunks_until_lossless_ = kChunksToForgetLoss;
  }
}

Seconds Sender::probe_interval(Seconds now) const {
  const Seconds base_interval = lossy() ? round_trip_.mean() / kProbesPerRoundTrip : timeout();
  const Seconds backoff = std::min((now - silent_since_) * kBackoffShare, kLongestBackoff);
  return std::max({base_interval, backoff, kShortestProbeInterval});
}

}  // namespace covey::net
