#include "common/net/datagram/datagram_link.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

using Cover = BlockSender::Cover;

/// Redundancy allows for no more loss than this, so that it stays bounded.
constexpr double kMaxPlannedLoss = 0.7;

constexpr Seconds kMinStall{1};
constexpr int kTimeoutsToStall = 4;

/// An upper bound on the size of a datagram that holds only a probe.
constexpr std::size_t kProbeBytes = kMaxDatagramBytes - kMaxFrameBytes + 4;

}  // namespace

void DatagramLink::note_handshake(const Route& route, Seconds now) {
  if (route.remote.host != path_.route().remote.host) congestion_.restart();
  path_.take(route);
  sent_.end_silence(now);
  probes_due_ = std::max(probes_due_, 1);
}

bool DatagramLink::is_stalled(Seconds now) const {
  return sent_.silence(now) > std::max(kMinStall, kTimeoutsToStall * sent_.timeout());
}

bool DatagramLink::receive(std::uint64_t number, Frame frame, const Route& from, std::size_t bytes,
                           Seconds now) {
  if (!received_.is_new(number) || !sent_.is_possible(frame.ack)) return false;
  if (frame.shard && !incoming_.accept(std::move(*frame.shard))) return false;
  const bool was_too_narrow = is_too_narrow();
  if (frame.ack.largest > 0) sent_.acknowledge(frame.ack, now);
  // Only a frame with no shard can tell the peer that the path has widened.
  if (was_too_narrow && !is_too_narrow()) probes_due_ = kFirstProbes;
  if (received_.is_newest(number) && from.remote != path_.route().remote) follow(from, frame, now);
  if (received_.is_newest(number) && !frame.shard) is_too_narrow_for_peer_ = frame.is_too_narrow;
  received_.add(number, frame, now);
  path_.note_received(from, bytes, sent_.largest_acked());
  return true;
}

/// Moves to the peer's new address, but only once the old one has stopped answering. Two members
/// with two routes between them would otherwise chase each other from one to the other.
void DatagramLink::follow(const Route& from, const Frame& frame, Seconds now) {
  if (!path_.has_route() || sent_.silence(now) > sent_.timeout() + kDatagramAckDelay) {
    if (from.remote.host != path_.route().remote.host) congestion_.restart();
    path_.try_out(from, sent_.next_number());
    sent_.end_silence(now);
  } else if (!frame.shard || sent_.is_awaiting_ack()) {
    return;
  }
  probes_due_ = std::max(probes_due_, 1);
}

/// Returns the loss that redundancy allows for: the estimate, and more while that is uncertain.
double DatagramLink::planned_loss() const {
  const double loss = sent_.loss().value();
  return std::min(loss + sent_.loss().standard_error(loss) / 2, kMaxPlannedLoss);
}

/// A path that is too narrow is only tried now and then, in case it has changed.
Seconds DatagramLink::release_time() const {
  constexpr Seconds kNarrowRetry{1};
  return std::max(congestion_.release_time(),
                  is_too_narrow() ? last_shard_time_ + kNarrowRetry : -kForever);
}

/// Repairs go first, then new packets, and the margin of parity only when nothing else waits.
std::optional<BlockSender::Transmission> DatagramLink::next_shard(const Source& source) {
  const double loss = planned_loss();
  if (auto repair = outgoing_.next(Cover::kExpected, loss)) return repair;
  std::optional<Packet> packet = outgoing_.has_room() ? source() : std::nullopt;
  if (!packet) return outgoing_.next(Cover::kAssured, loss);
  if (const std::size_t size = packet->bytes.size();
      packet->is_expendable && size <= kMaxShardBytes) {
    return {{.shard = {.block_bytes = size, .bytes = std::move(packet->bytes)},
             .phase = packet->phase}};
  }
  outgoing_.push(std::move(*packet));
  return outgoing_.next(Cover::kExpected, loss);
}

std::optional<Packet> DatagramLink::poll(const Cipher& cipher, const Source& source, Seconds now) {
  if (now >= sent_.loss_time()) sent_.detect_losses(now);
  if (!path_.is_proved()) {
    if (!path_.allows(kProbeBytes) || now < std::min(probe_time(), received_.ack_time()))
      return std::nullopt;
    probes_due_ = 0;
    return seal({.wants_ack = true}, cipher, now);
  }
  if (now >= release_time()) {
    if (std::optional<BlockSender::Transmission> next = next_shard(source)) {
      const bool wants_ack = congestion_.take_ack_request() || (next->is_last && sent_.is_lossy());
      Packet datagram =
          seal({.shard = std::move(next->shard), .wants_ack = wants_ack}, cipher, now);
      last_shard_time_ = now;
      datagram.phase = next->phase;
      datagram.is_resend = next->is_redundant;
      return datagram;
    }
  }
  if (now < std::min(probe_time(), received_.ack_time())) return std::nullopt;
  const bool is_probe = now >= probe_time();
  probes_due_ = std::max(probes_due_ - 1, 0);
  return seal({.wants_ack = is_probe}, cipher, now);
}

/// Makes the next datagram from `frame`, and adds an acknowledgement if there is room.
Packet DatagramLink::seal(Frame frame, const Cipher& cipher, Seconds now) {
  frame.is_too_narrow = !frame.shard && is_too_narrow();
  if (path_.is_proved()) frame.forget_below = sent_.take_forget_below();
  std::string encoded = encode(frame);
  if (received_.has_news()) {
    const std::string ack = encode(Frame{.ack = received_.ack(now)});
    const bool fits = encoded.size() + ack.size() <= kMaxFrameBytes;
    if (fits && path_.allows(kProbeBytes + ack.size())) encoded += ack;
    if (fits) received_.note_ack_sent();
  }
  Packet datagram{.bytes = cipher.seal(sent_.next_number(), encoded), .route = path_.route()};
  sent_.add(frame, datagram.bytes.size(), now);
  path_.note_sent(datagram.bytes.size());
  return datagram;
}

Seconds DatagramLink::deadline(Seconds source_time) const {
  if (!path_.allows(kProbeBytes)) return kForever;
  const Seconds time = std::min({probe_time(), received_.ack_time(), sent_.loss_time()});
  if (!path_.is_proved() || release_time() >= time) return time;
  const double loss = planned_loss();
  const bool has_shard =
      outgoing_.wants_more(Cover::kExpected, loss) || outgoing_.wants_more(Cover::kAssured, loss);
  const Seconds ready = has_shard ? Seconds::zero() : outgoing_.has_room() ? source_time : kForever;
  return std::min(time, std::max(ready, release_time()));
}

std::vector<Packet> DatagramLink::goodbyes(const Cipher& cipher, Seconds now) {
  std::vector<Packet> datagrams;
  if (!path_.is_proved()) return datagrams;
  do {
    datagrams.push_back(seal({.is_goodbye = true}, cipher, now));
  } while (chance_of_enough(1, static_cast<int>(datagrams.size()), planned_loss()) < kAssurance);
  return datagrams;
}

}  // namespace covey::net
