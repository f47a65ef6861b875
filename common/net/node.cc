#include "common/net/node.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// A peer with more unread bytes than this is refused, and resends later.
constexpr std::size_t kMaxBacklogBytes = kMaxMessageBytes;

Timing timing_of(const NodeOptions& options) {
  return {options.timeouts, options.conditions, static_cast<MemberId>(options.names.size())};
}

}  // namespace

Node::Node(NodeOptions options, Seconds now)
    : options_(std::move(options)),
      ledger_(options_.is_encrypted),
      membership_(options_.names, options_.self, timing_of(options_), options_.restored, now),
      mismatches_(options_.config, timing_of(options_)) {}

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

Link& Node::link(MemberId peer) {
  return links_
      .try_emplace(peer, options_.conditions_to(peer), options_.seed, member_id(), peer, ledger_)
      .first->second;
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
  if (from != member_id()) membership_.watch(from, now);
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

void Node::receive(const Greeting& greeting, std::string_view packet, Seconds now) {
  const MemberId from = greeting.from;
  if (greeting.team_id != options_.team_id && !std::exchange(has_named_other_team_, true)) {
    notices_.push_back(
        fmt::format("refuses a caller: the team's id is {:016x} there and {:016x} here",
                    greeting.team_id, options_.team_id));
  }
  if (greeting.team_id != options_.team_id || from >= size() || from == member_id())
    return ledger_.reject();
  peers_to_poll_.insert(from);
  if (!mismatches_.admits(greeting)) return refuse(greeting, packet, now);
  if (greeting.to != member_id() || greeting.incarnation == 0 ||
      greeting.incarnation >= kLastIncarnation) {
    return ledger_.reject();
  }
  ledger_.row(ledger_.phase(), from).received += ledger_.on_wire(packet.size());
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
      incarnation == 0 || incarnation >= kLastIncarnation) {
    return false;
  }
  if (relayed.destination == member_id()) {
    std::optional<Envelope> envelope = decode_envelope(relayed.packet);
    return envelope && (!membership_.note_incarnation(relayed.origin, now) ||
                        deliver(origin, std::move(*envelope), now));
  }
  // Drop a packet that is going in circles, as it may while routes change, or whose queue is full.
  const MemberId step = membership_.link_table().first_step(relayed.destination);
  if (relayed.relays++ >= size() || link(step).room_time() == kForever) return true;
  link(step).push({encode(Envelope{.relayed = std::move(relayed)})}, now);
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

std::optional<std::string> Node::poll(MemberId peer, Seconds now) {
  return link(peer).poll(now, [&] { return next_packet(peer, now); });
}

/// A heartbeat goes first, since it may bring the epoch that the other packets belong to.
std::optional<Packet> Node::next_packet(MemberId peer, Seconds now) {
  if (now >= mismatches_.reply_time(peer)) return Packet{mismatches_.reply(peer, now)};
  if (membership_.contacts().contains(peer) && now >= membership_.heartbeat_time(peer)) {
    return Packet{encode(Envelope{.heartbeat = encode(membership_.heartbeat_for(peer, now))})};
  }
  const LinkStateTable& link_table = membership_.link_table();
  if (link_table.first_step(peer) != peer) return std::nullopt;
  if (std::optional<Packet> packet = next_conversation_packet(peer, peer, now)) return packet;
  for (const MemberId far : link_table.routed_via(peer)) {
    std::optional<Packet> packet = next_conversation_packet(far, peer, now);
    if (!packet) continue;
    packet->bytes = encode(Envelope{.relayed = Relayed{.origin = membership_.self(),
                                                       .destination = far,
                                                       .packet = std::move(packet->bytes)}});
    return packet;
  }
  return std::nullopt;
}

std::optional<Packet> Node::next_conversation_packet(MemberId to, MemberId first_step,
                                                     Seconds now) {
  if (!is_epoch_state_current()) return std::nullopt;
  const auto talk = epoch_state_->conversations.find(to);
  if (talk == epoch_state_->conversations.end()) return std::nullopt;
  std::optional<Packet> packet = talk->second.poll(now, link(first_step).room_time());
  if (!packet) return std::nullopt;
  packet->bytes +=
      encode(Envelope{.epoch = epoch_state_->epoch});  // Joined encodings decode as one.
  membership_.note_sent(first_step, now);
  return packet;
}

Seconds Node::deadline(MemberId peer) const {
  Seconds time = mismatches_.reply_time(peer);
  if (membership_.contacts().contains(peer))
    time = std::min(time, membership_.heartbeat_time(peer));
  const auto way = links_.find(peer);
  if (way == links_.end()) return time;
  time = std::min(time, way->second.deadline());
  if (!is_epoch_state_current() || membership_.link_table().first_step(peer) != peer) return time;
  const auto heed = [&](MemberId to) {
    const auto talk = epoch_state_->conversations.find(to);
    if (talk == epoch_state_->conversations.end()) return;
    time = std::min(time, talk->second.deadline(way->second.room_time()));
  };
  heed(peer);
  std::ranges::for_each(membership_.link_table().routed_via(peer), heed);
  return time;
}

void Node::review(Seconds now) {
  membership_.review(now);
  if (!is_epoch_state_current()) epoch_state_.reset();
  for (const auto& [peer, contact] : membership_.contacts()) peers_to_poll_.insert(peer);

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
