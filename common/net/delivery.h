#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/net/packet.h"
#include "common/net/receiver.h"
#include "common/net/sender.h"

namespace covey::net {

/// Reliable, ordered messages to and from one peer, over packets that may be lost, repeated,
/// delayed or reordered. It does no I/O and has no clock: `now` counts from any fixed start.
///
/// After any call, and at deadline(), call poll() until it returns nullopt.
class Delivery {
 public:
  explicit Delivery(const DeliveryOptions& options = {});

  /// Queues a message. The ledger counts its bytes under `phase`.
  void send(Channel channel, Message message, Phase phase);

  /// Takes in a packet from the peer. Returns false if it breaks the protocol, for example by
  /// acknowledging a chunk that was never sent.
  bool receive(const Envelope& envelope, Seconds now);

  /// Returns the messages completed since the last call, in the order sent.
  std::vector<Arrival> take_arrivals() { return receiver_.take_arrivals(); }

  /// Returns the next packet to transmit, or nullopt if none is due.
  std::optional<Packet> poll(Seconds now, std::size_t max_chunk_bytes = kChunkBytes);

  /// Returns when poll() will next have a packet, or kForever.
  Seconds deadline() const;

  /// Returns whether everything sent has been acknowledged.
  bool idle() const { return sender_.idle(); }

  /// Returns how long silence lasts before a probe, on a link that has not been losing packets.
  Seconds timeout() const { return sender_.timeout(); }
  /// Raises the guess at the round trip, until one has been measured.
  void expect_round_trip(Seconds guess) { sender_.expect_round_trip(guess); }
  const RoundTrip& round_trip() const { return sender_.round_trip(); }

 private:
  Acknowledgement take_acknowledgement();

  Sender sender_;
  Receiver receiver_;
  Seconds ack_delay_;
  Seconds ack_time_ = kForever;
  std::size_t unacknowledged_ = 0;
  std::uint64_t echo_ = 0;
};

}  // namespace covey::net
