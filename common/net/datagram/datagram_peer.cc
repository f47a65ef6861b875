#include "common/net/datagram/datagram_peer.h"

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// A block of this size has enough shards for its parity to be efficient, and holds a heartbeat up
/// for only a second on the slowest radio.
constexpr std::size_t kDatagramChunkBytes = std::size_t{32} << 10;

/// The first hellos are this far apart, so that a clean link with a long delay is not sent many.
constexpr Seconds kFirstHelloInterval{0.125};
constexpr std::size_t kFirstHellos = 2;
/// Later, the time between hellos grows in proportion to the time spent calling.
constexpr double kHelloBackoffShare = 0.25;
constexpr Seconds kMinHelloInterval{0.025};
constexpr Seconds kMaxHelloInterval{0.5};
/// The longest interval if the peer's machine refuses hellos, or another transport reaches it.
constexpr Seconds kMaxIdleHelloInterval{2};

}  // namespace

DatagramPeer::DatagramPeer(Node& node, MemberId peer, Keyring& keyring, std::uint64_t process)
    : node_(node),
      peer_(peer),
      emulated_(node.make_link(peer, Framing::kDatagram)),
      sessions_(keyring, process) {}

bool DatagramPeer::is_answering(Seconds now) const {
  return link_ && !link_->is_stalled(now) && !has_said_goodbye_ &&
         error_ != std::errc::connection_refused;
}

LinkStatus DatagramPeer::status(Seconds now) const {
  return {.peer = peer_,
          .is_udp = true,
          .round_trip = link_->round_trip(),
          .loss = link_->loss(),
          .bits_per_second = emulated_.recent_rate(now)};
}

// Datagrams in.

std::optional<SessionId> DatagramPeer::receive_hello(const Handshake& hello, const Route& from,
                                                     std::size_t bytes, Seconds now) {
  node_.count_received(hello.greeting, bytes);
  std::optional<DatagramSessions::Answer> answer =
      sessions_.answer(hello, node_.greeting(peer_), from);
  if (!answer || answer->welcome.size() > bytes) return std::nullopt;
  // Both are calling, and this member's own first hello is probably about to be answered.
  if (calling_since_ && hellos_sent_ == 1)
    hello_time_ = std::max(hello_time_, *calling_since_ + 2 * kFirstHelloInterval);
  first_hello_ = std::min(first_hello_, now);
  last_hello_ = now;
  emulated_.push({.bytes = std::move(answer->welcome), .is_handshake = true, .route = from}, now);
  return answer->id;
}

void DatagramPeer::receive_welcome(const Handshake& welcome, const Route& from, std::size_t bytes,
                                   Seconds now) {
  node_.count_received(welcome.greeting, bytes);
  // The source address is not authenticated, so it counts only if it is one that was called.
  const bool was_called = std::ranges::count(endpoints_, from.remote) > 0 ||
                          (has_unlisted_route() && link_->path().route().remote == from.remote);
  if (!was_called) return;
  const std::optional<std::uint64_t> earlier_process = peers_process();
  if (sessions_.accept_welcome(welcome)) open_link(earlier_process, from, now);
  if (sessions_.current() == nullptr) link_.reset();
}

bool DatagramPeer::receive_datagram(SessionId id, std::string_view datagram, const Route& from,
                                    Seconds now) {
  const DatagramSession* session = sessions_.find(id);
  std::optional<Cipher::Opened> opened =
      session != nullptr ? session->cipher.open(datagram) : std::nullopt;
  std::optional<Frame> frame = opened ? decode_frame(opened->frame) : std::nullopt;
  if (!frame) return false;

  const Greeting greeting = session->peers_greeting;
  if (sessions_.is_pending(id)) {
    const std::optional<std::uint64_t> earlier_process = peers_process();
    open_link(earlier_process, sessions_.confirm(id), now);
  }
  const bool is_goodbye = frame->is_goodbye;
  if (!link_->receive(opened->number, std::move(*frame), from, datagram.size(), now)) return false;

  error_.reset();
  if (!link_->is_stalled(now)) first_hello_ = kForever;
  node_.count_received(greeting, datagram.size());
  // A peer whose packets cannot arrive must be missed, or the team would wait for it for ever.
  if (!link_->is_too_narrow_for_peer()) node_.note_heard(greeting, now);
  for (const std::string& packet : link_->take_packets()) node_.receive(greeting, packet, now);
  has_said_goodbye_ = has_said_goodbye_ || is_goodbye;
  if (has_said_goodbye_) note_hung_up(now);
  return true;
}

std::optional<std::uint64_t> DatagramPeer::peers_process() const {
  const DatagramSession* session = sessions_.current();
  return session != nullptr ? std::optional(session->peers_process) : std::nullopt;
}

/// Follows up a session that has just been confirmed. A new process of the peer gets a new link.
void DatagramPeer::open_link(std::optional<std::uint64_t> earlier_process,
                             const std::optional<Route>& proved, Seconds now) {
  if (peers_process() != earlier_process) {
    link_.emplace();
    has_said_goodbye_ = false;
  }
  if (proved) link_->note_handshake(*proved, now);
  error_.reset();
  calling_since_.reset();
}

void DatagramPeer::note_undeliverable(std::string_view start, std::errc error, Seconds now) {
  const DatagramSession* session = sessions_.current();
  const bool is_of_session = session != nullptr && link_->path().is_proved() &&
                             decode_session_id(start) == session->cipher.peers_id();
  // A refusal at one of the peer's addresses says nothing about a link that works at another.
  if (!is_of_session && (is_up(now) || !sessions_.is_start_of_hello(start))) return;
  if (!is_of_session) was_hello_refused_ = error == std::errc::connection_refused;
  if (error_ == std::errc::connection_refused) return;
  error_ = error;
  // Members that are never restarted have all been listening since before this one began.
  if (error == std::errc::connection_refused && (is_of_session || !node_.timing().restarts))
    note_hung_up(now);
}

void DatagramPeer::note_hung_up(Seconds now) {
  if (!is_standby_) node_.membership().note_hung_up(peer_, now);
}

// Datagrams out.

bool DatagramPeer::has_unlisted_route() const {
  return link_ && link_->path().is_proved() &&
         std::ranges::count(endpoints_, link_->path().route().remote) == 0;
}

bool DatagramPeer::needs_call(Seconds now) const {
  if (!node_.needs_link_to(peer_) || (endpoints_.empty() && !has_unlisted_route())) return false;
  return !is_answering(now) || sessions_.current()->own_greeting != node_.greeting(peer_);
}

void DatagramPeer::hurry(Seconds now) {
  if (!calling_since_) return;
  calling_since_ = hello_time_ = now;
  was_hello_refused_ = false;
}

std::optional<Packet> DatagramPeer::poll(Seconds now) {
  if (!needs_call(now)) {
    calling_since_.reset();
    sessions_.close_call();
  } else if (!calling_since_) {
    calling_since_ = hello_time_ = now;
    hellos_sent_ = 0;
  }
  return emulated_.poll(now, [&] { return next_datagram(now); });
}

std::optional<Packet> DatagramPeer::next_datagram(Seconds now) {
  if (calling_since_ && now >= hello_time_) return next_hello(now);
  if (!link_ || has_said_goodbye_) return std::nullopt;
  const auto source = [&]() -> std::optional<Packet> {
    if (is_standby_) return std::nullopt;
    return node_.poll(peer_, now,
                      {.chunk_bytes = kDatagramChunkBytes, .round_trip = link_->round_trip()});
  };
  return link_->poll(sessions_.current()->cipher, source, now);
}

/// Tries each listed address in turn, and the one at which the peer was last found. If a link has
/// stopped working, this member's own address may be the cause, so every other round of hellos goes
/// from whichever address the operating system now prefers.
Packet DatagramPeer::next_hello(Seconds now) {
  const std::size_t choices = endpoints_.size() + (has_unlisted_route() ? 1 : 0);
  const std::size_t choice = hellos_sent_ % choices;
  Route route = choice < endpoints_.size() ? Route{endpoints_[choice]} : link_->path().route();
  if (link_ && hellos_sent_ / choices % 2 == 1) route.is_roaming = true;
  ++hellos_sent_;

  hello_time_ = now + hello_interval(now) / choices;
  was_hello_refused_ = false;
  return {.bytes = sessions_.hello(node_.greeting(peer_)), .is_handshake = true, .route = route};
}

Seconds DatagramPeer::hello_interval(Seconds now) const {
  if (hellos_sent_ <= kFirstHellos) return kFirstHelloInterval;
  const Seconds spent = now - *calling_since_;
  if (is_standby_ || is_refused())
    return std::clamp(spent, kMinHelloInterval, kMaxIdleHelloInterval);
  return std::clamp(spent * kHelloBackoffShare, kMinHelloInterval, kMaxHelloInterval);
}

Seconds DatagramPeer::deadline(Seconds now) const {
  Seconds time = emulated_.deadline();
  if (calling_since_) time = std::min(time, hello_time_);
  if (!link_ || has_said_goodbye_) return time;
  return std::min(time, link_->deadline(is_standby_ ? kForever : node_.deadline(peer_, now)));
}

std::vector<Packet> DatagramPeer::goodbyes(Seconds now) {
  if (!is_answering(now)) return {};
  std::vector<Packet> datagrams = link_->goodbyes(sessions_.current()->cipher, now);
  for (const Packet& datagram : datagrams) emulated_.count_sent(datagram, now);
  return datagrams;
}

}  // namespace covey::net
