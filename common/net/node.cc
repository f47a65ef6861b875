#include "common/net/node.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// A peer with more unread bytes than this is refused, and resends later.
constexpr std::size_t kMaxBacklogBytes = kMaxMessageBytes;

constexpr Seconds kMaxRefusalNoticeGap{600};

bool is_valid_incarnation(Incarnation incarnation) {
  return incarnation > 0 && incarnation < kLastIncarnation;
}

}  // namespace

Node::Node(NodeOptions options, Seconds now)
    : options_(std::move(options)),
      timing_(options_.timeouts, options_.conditions, size()),
      membership_(options_.names, options_.self, timing_, options_.restored, now),
      mismatches_(options_.config, timing_) {}

std::vector<std::string> Node::take_notices() {
  for (std::string& notice : membership_.take_notices()) notices_.push_back(std::move(notice));
  return std::exchange(notices_, {});
}

Node::EpochState& Node::epoch_state() {
  if (!is_epoch_state_current())
    epoch_state_ = std::make_unique<EpochState>(membership_.epoch()->id, size());
  return *epoch_state_;
}

Conversation& Node::conversation(MemberId peer, Seconds now) {
  expect(peer, now);
  peers_to_poll_.insert(membership_.link_table().first_step(peer));
  return epoch_state().conversations.try_emplace(peer, options_.conditions_to(peer)).first->second;
}

void Node::send(MemberId to, Channel channel, Message message, Seconds now) {
  if (to == member_id()) return mailbox().put(to, channel, std::move(message));
  conversation(to, now).delivery.send(channel, std::move(message), ledger_.phase());
}

void Node::publish(MemberId to, Topic topic, Message message, Seconds now) {
  if (to == member_id()) return mailbox().put_newest(to, topic, std::move(message));
  conversation(to, now).publisher.put(topic, std::move(message), ledger_.phase());
}

void Node::expect(MemberId from, Seconds now) {
  if (from == member_id()) return;
  // The peer may be unable to dial this member, so the link is opened from here at once.
  if (!membership_.contacts().contains(from)) peers_to_poll_.insert(from);
  membership_.watch(from, now);
}

Mailbox& Node::mailbox() { return epoch_state().mailbox; }

bool Node::has_mail(MemberId from, Channel channel) const {
  return is_epoch_state_current() && epoch_state_->mailbox.has(from, channel);
}

// Packets in.

Greeting Node::greeting(MemberId to) const {
  return {.team_id = options_.team_id,
          .from = member_id(),
          .to = to,
          .incarnation = membership_.self().incarnation,
          .config = mismatches_.digest()};
}

bool Node::is_teammate(const Greeting& greeting) const {
  return greeting.team_id == options_.team_id && greeting.from < size() &&
         greeting.from != member_id();
}

bool Node::is_valid_here(const Greeting& greeting) const {
  return greeting.to == member_id() && is_valid_incarnation(greeting.incarnation);
}

bool Node::admit_caller(const Greeting& greeting) {
  if (is_teammate(greeting)) return true;
  if (greeting.team_id != options_.team_id && !std::exchange(has_named_other_team_, true)) {
    notify(fmt::format("refuses a caller: the team's id is {:016x} there and {:016x} here",
                       greeting.team_id, options_.team_id));
  }
  ledger_.reject();
  return false;
}

void Node::refuse_caller(std::string_view host, std::string_view reason, Seconds now) {
  ledger_.reject();
  if (now < next_refusal_notice_) return;
  notify(fmt::format("refuses a caller at {}: {}", host, reason));
  next_refusal_notice_ = now + refusal_notice_gap_;
  refusal_notice_gap_ = std::min(2 * refusal_notice_gap_, kMaxRefusalNoticeGap);
}

void Node::count_received(const Greeting& greeting, std::size_t bytes) {
  if (is_teammate(greeting) && greeting.config == mismatches_.digest())
    ledger_.row(ledger_.phase(), greeting.from).received += bytes;
}

void Node::note_heard(const Greeting& greeting, Seconds now) {
  if (is_teammate(greeting) && mismatches_.admits(greeting) && is_valid_here(greeting))
    membership_.note_direct_packet({greeting.from, greeting.incarnation}, now);
}

void Node::receive(const Greeting& greeting, std::string_view packet, Seconds now) {
  if (!admit_caller(greeting)) return;
  const MemberId from = greeting.from;
  peers_to_poll_.insert(from);
  if (!mismatches_.admits(greeting)) return refuse(greeting, packet, now);
  if (!is_valid_here(greeting)) return ledger_.reject();
  std::optional<Envelope> envelope = decode_envelope(packet);
  if (!envelope) return ledger_.reject();
  if (membership_.note_direct_packet({from, greeting.incarnation}, now) &&
      !open(from, std::move(*envelope), now)) {
    ledger_.reject();
  }
}

void Node::refuse(const Greeting& greeting, std::string_view packet, Seconds now) {
  ledger_.reject();
  if (const std::optional<std::string> difference = mismatches_.refuse(greeting, packet, now)) {
    notices_.push_back(fmt::format("refuses {}: {}", name(greeting.from), *difference));
    membership_.start_flooding(now);
  }
}

// open(), relay() and deliver() return false if the packet breaks the protocol. A packet that is
// merely out of date does not.

bool Node::open(MemberId from, Envelope envelope, Seconds now) {
  if (envelope.relayed) return relay(std::move(*envelope.relayed), now);
  if (!envelope.heartbeat) return deliver(from, std::move(envelope), now);
  const std::optional<Heartbeat> heartbeat = decode_heartbeat(*envelope.heartbeat, size());
  if (heartbeat) membership_.read(from, *heartbeat, now);
  return heartbeat.has_value();
}

bool Node::relay(Relayed relayed, Seconds now) {
  const auto [origin, incarnation] = relayed.origin;
  if (origin >= size() || relayed.destination >= size() || origin == relayed.destination ||
      !is_valid_incarnation(incarnation)) {
    return false;
  }
  if (relayed.destination == member_id()) {
    std::optional<Envelope> envelope = decode_envelope(relayed.packet);
    return envelope && (!membership_.note_incarnation(relayed.origin, now) ||
                        deliver(origin, std::move(*envelope), now));
  }
  // Drop a packet that is going in circles, as it may while routes change.
  if (relayed.relays++ >= size()) return true;
  const MemberId step = membership_.link_table().first_step(relayed.destination);
  const bool is_expendable = relayed.is_expendable;
  std::string packet = encode(Envelope{.relayed = std::move(relayed)});
  if (packet.size() > kMaxPacketBytes) return false;
  relay_queues_.push(step, {.bytes = std::move(packet), .is_expendable = is_expendable});
  peers_to_poll_.insert(step);
  return true;
}

bool Node::deliver(MemberId from, Envelope envelope, Seconds now) {
  if (envelope.heartbeat || envelope.config || envelope.relayed) return false;
  if (!membership_.is_in(envelope.epoch)) return true;
  if (membership_.epoch()->participant(from) == nullptr ||
      mailbox().backlog(from) > kMaxBacklogBytes)
    return false;
  Conversation& talk = conversation(from, now);
  if (std::optional<Value>& value = envelope.value) {
    if (talk.subscriber.admit(*value))
      mailbox().put_newest(from, value->topic, std::move(value->message));
    return true;
  }
  const bool is_possible = talk.delivery.receive(envelope, now);
  for (auto& [channel, message] : talk.delivery.take_arrivals()) {
    is_team_live_ = is_team_live_ || channel == Channel::kLive;
    mailbox().put(from, channel, std::move(message));
  }
  return is_possible;
}

// Packets out.

Link Node::make_link(MemberId peer, Framing framing) {
  return {options_.conditions_to(peer), options_.seed, member_id(), peer, ledger_, framing};
}

bool Node::needs_link_to(MemberId peer) const {
  return membership_.contacts().contains(peer) || mismatches_.reply_time(peer) < kForever ||
         relay_queues_.has_any_for(peer);
}

/// A heartbeat goes first, since it may bring the epoch that the other packets belong to.
std::optional<Packet> Node::poll(MemberId peer, Seconds now, const Capacity& capacity) {
  if (now >= mismatches_.reply_time(peer)) return Packet{mismatches_.reply(peer, now)};
  if (membership_.contacts().contains(peer) && now >= membership_.heartbeat_time(peer)) {
    return Packet{encode(Envelope{.heartbeat = encode(membership_.heartbeat_for(peer, now))})};
  }
  if (std::optional<Packet> packet = relay_queues_.pop(peer)) return packet;
  const LinkStateTable& link_table = membership_.link_table();
  if (link_table.first_step(peer) != peer) return std::nullopt;
  if (std::optional<Packet> packet = next_conversation_packet(peer, peer, now, capacity))
    return packet;
  for (const MemberId far : link_table.routed_via(peer)) {
    std::optional<Packet> packet = next_conversation_packet(far, peer, now, capacity);
    if (!packet) continue;
    packet->bytes = encode(Envelope{.relayed = Relayed{.origin = membership_.self(),
                                                       .destination = far,
                                                       .packet = std::move(packet->bytes),
                                                       .is_expendable = packet->is_expendable}});
    return packet;
  }
  return std::nullopt;
}

std::optional<Packet> Node::next_conversation_packet(MemberId to, MemberId first_step, Seconds now,
                                                     const Capacity& capacity) {
  if (!is_epoch_state_current()) return std::nullopt;
  const auto talk = epoch_state_->conversations.find(to);
  if (talk == epoch_state_->conversations.end()) return std::nullopt;
  std::optional<Packet> packet = talk->second.poll(now, capacity);
  if (!packet) return std::nullopt;
  packet->bytes +=
      encode(Envelope{.epoch = epoch_state_->epoch});  // Joined encodings decode as one.
  membership_.note_sent(first_step, now);
  return packet;
}

Seconds Node::deadline(MemberId peer, Seconds value_time) const {
  if (relay_queues_.has_any_for(peer)) return Seconds::zero();
  Seconds time = mismatches_.reply_time(peer);
  if (membership_.contacts().contains(peer))
    time = std::min(time, membership_.heartbeat_time(peer));
  if (!is_epoch_state_current() || membership_.link_table().first_step(peer) != peer) return time;
  const auto heed = [&](MemberId to) {
    const auto talk = epoch_state_->conversations.find(to);
    if (talk == epoch_state_->conversations.end()) return;
    time = std::min(time, talk->second.deadline(value_time));
  };
  heed(peer);
  std::ranges::for_each(membership_.link_table().routed_via(peer), heed);
  return time;
}

std::optional<Seconds> Node::round_trip_to(MemberId peer) const {
  if (!is_epoch_state_current()) return std::nullopt;
  const auto talk = epoch_state_->conversations.find(peer);
  if (talk == epoch_state_->conversations.end()) return std::nullopt;
  const RoundTrip& round_trip = talk->second.delivery.round_trip();
  return round_trip.is_measured() ? std::optional(round_trip.mean()) : std::nullopt;
}

void Node::review(Seconds now) {
  membership_.review(now);
  if (!is_epoch_state_current()) epoch_state_.reset();
  for (const auto& [peer, contact] : membership_.contacts()) {
    peers_to_poll_.insert(peer);
    if (contact.is_missed(now)) relay_queues_.discard(peer);
  }

  MemberId agreeing = 0;
  for (MemberId member = 0; member < size(); ++member) {
    if (membership_.link_table().reaches(member)) ++agreeing;
  }
  if (const auto difference = mismatches_.reason_to_withdraw(agreeing, now);
      difference && !withdrawal_reason_) {
    withdrawal_reason_ =
        fmt::format("cannot work with {}: {}", name(difference->peer), difference->text);
  }
}

}  // namespace covey::net
