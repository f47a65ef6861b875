#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/net/datagram/block_receiver.h"
#include "common/net/datagram/cipher.h"
#include "common/net/datagram/path.h"
#include "common/net/datagram/received_log.h"
#include "common/net/datagram/sent_log.h"

namespace covey::net {

/// Carries packets to and from one run of one peer's process, over datagrams that may be lost,
/// repeated or reordered. Packets arrive once and in order, except that an expendable one which
/// fits a datagram is sent just once. The link outlives changes of session and of address. It does
/// no I/O and has no clock.
///
/// After any call, and at deadline(), call poll() until it returns nullopt.
class DatagramLink {
 public:
  /// Returns the next packet to carry, or nullopt. It is called only when the link has room.
  using Source = std::function<std::optional<Packet>()>;

  DatagramLink() : sent_(outgoing_, congestion_) {}
  DatagramLink(const DatagramLink&) = delete;
  DatagramLink& operator=(const DatagramLink&) = delete;

  /// Records that a handshake has shown the peer to be at the other end of `route`.
  void note_handshake(const Route& route, Seconds now);

  /// Takes in an authentic datagram of `bytes` bytes. Returns false, having changed nothing, if it
  /// is a replay or breaks the protocol.
  bool receive(std::uint64_t number, Frame frame, const Route& from, std::size_t bytes,
               Seconds now);

  /// Returns the packets that have arrived since the last call.
  std::vector<std::string> take_packets() { return incoming_.take_packets(); }

  /// Returns the next datagram to send, or nullopt if none is due.
  std::optional<Packet> poll(const Cipher& cipher, const Source& source, Seconds now);

  /// Returns when poll() may next have a datagram, if the source next has a packet at
  /// `source_time`; or kForever.
  Seconds deadline(Seconds source_time) const;

  /// Returns the datagrams that tell the peer that this process is ending.
  std::vector<Packet> goodbyes(const Cipher& cipher, Seconds now);

  /// Returns whether the peer has stopped acknowledging for longer than loss would explain.
  bool is_stalled(Seconds now) const;

  /// Returns whether short datagrams get through, and long ones never do.
  bool is_too_narrow() const { return outgoing_.is_stuck(); }
  /// Returns whether the peer says the same of its own datagrams.
  bool is_too_narrow_for_peer() const { return is_too_narrow_for_peer_; }

  const Path& path() const { return path_; }
  Seconds round_trip() const { return sent_.round_trip(); }
  double loss() const { return sent_.loss().value(); }

 private:
  /// A new link begins with a few probes, so that its loss is known after one round trip.
  static constexpr int kFirstProbes = 4;

  void follow(const Route& from, const Frame& frame, Seconds now);
  std::optional<BlockSender::Transmission> next_shard(const Source& source);
  Packet seal(Frame frame, const Cipher& cipher, Seconds now);
  double planned_loss() const;
  Seconds release_time() const;
  Seconds probe_time() const { return probes_due_ > 0 ? Seconds::zero() : sent_.probe_time(); }

  BlockSender outgoing_;
  CongestionControl congestion_;
  SentLog sent_;
  BlockReceiver incoming_;
  ReceivedLog received_;
  Path path_;
  Seconds last_shard_time_{0};
  bool is_too_narrow_for_peer_ = false;
  int probes_due_ = kFirstProbes;
};

}  // namespace covey::net
