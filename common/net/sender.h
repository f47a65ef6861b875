#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "common/net/envelope.h"
#include "common/net/ledger.h"
#include "common/net/round_trip.h"

namespace covey::net {

struct DeliveryOptions {
  /// A first guess at the round-trip time, replaced by measurement.
  Seconds round_trip{0};
  /// A packet can be overtaken only by one sent less than this much later.
  Seconds reordering{0};
  /// How long an acknowledgement waits to share a packet with an outgoing chunk.
  Seconds ack_delay{0.025};
};

/// The sending half of Delivery: cuts messages into chunks, and keeps each until acknowledged.
///
/// Silence does not tell a lost chunk from a slow link or a busy peer, so a timeout sends only a
/// probe of a few bytes. A chunk is resent once an acknowledgement shows that something sent after
/// it, by more than the link can reorder, has arrived without it.
class Sender {
 public:
  struct Transmission {
    std::shared_ptr<Chunk> chunk;
    Phase phase = 0;
    bool is_resend = false;
  };

  explicit Sender(const DeliveryOptions& options);

  /// Queues a message. Throws std::length_error if its payload exceeds kMaxMessageBytes.
  void push(Channel channel, Message message, Phase phase);

  /// Returns a lost chunk to resend, or else a new one if the window has room, or else nullopt.
  /// A new chunk has at most `max_bytes` bytes.
  std::optional<Transmission> next_chunk(Seconds now, std::size_t max_bytes);

  bool has_chunk() const;

  /// Returns the value of the probe to send now, or 0 if none is due.
  std::uint64_t next_probe(Seconds now);

  /// Applies the peer's acknowledgement. Returns false, having changed nothing, if it acknowledges
  /// something never sent.
  bool acknowledge(const Acknowledgement& ack, Seconds now);

  bool idle() const { return queue_.empty() && window_.empty(); }
  Seconds probe_time() const { return window_.empty() ? kForever : probe_time_; }
  void expect_round_trip(Seconds guess);
  const RoundTrip& round_trip() const { return round_trip_; }
  Seconds timeout() const { return round_trip_.bound() + options_.ack_delay; }

 private:
  struct Queued {
    Channel channel;
    Message message;
    Phase phase;
    std::size_t bytes_cut = 0;
  };

  enum class State { kInFlight, kLost, kArrived };

  struct Slot {
    Transmission transmission;
    Seconds sent_at;
    State state = State::kInFlight;
  };

  Transmission cut_chunk(std::size_t max_bytes);
  std::optional<Seconds> mark_arrived(const Acknowledgement& ack);
  void mark_lost_before(Seconds time);
  Seconds probe_interval(Seconds now) const;
  bool lossy() const { return chunks_until_lossless_ > 0; }

  DeliveryOptions options_;
  RoundTrip round_trip_;
  std::deque<Queued> queue_;
  /// Consecutive chunks, from the oldest that is unacknowledged.
  std::deque<Slot> window_;
  std::uint64_t last_sequence_ = 0;
  std::uint64_t last_probe_ = 0;
  Seconds probe_time_{0};
  Seconds silent_since_{0};
  /// How many more chunks must arrive, with none lost, before the link counts as lossless.
  int chunks_until_lossless_ = 0;
};

}  // namespace covey::net
