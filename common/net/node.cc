#include "common/net/node.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace covey::net {
namespace {

/// A peer with more unread bytes than this is refused, and resends later.
constexpr std::size_t kMaxBacklogBytes = kMaxMessageBytes;

Timing timing_of(const NodeOptions& options) {
  return {options.waits, options.conditions, static_cast<Rank>(options.names.size())};
}

}  // namespace

Node::Node(NodeOptions options, Seconds now)
    : options_(std::move(options)),
      ledger_(options_.is_encrypted),
      membership_(options_.names, options_.self, timing_of(options_), options_.past, now),
      dissent_(options_.terms, timing_of(options_)) {}

std::vector<std::string> Node::take_notices() {
  for (std::string& notice : membership_.take_notices()) notices_.push_back(std::move(notice));
  return std::exchange(notices_, {});
}

Node::Talks& Node::talks() {
  if (!are_talks_current()) talks_ = std::make_unique<Talks>(membership_.epoch()->id, size());
  return *talks_;
}

Conversation& Node::conversation(Rank peer, Seconds now) {
  expect(peer, now);
  stirred_.insert(membership_.roll().first_step(peer));
  return talks().conversations.try_emplace(peer, options_.conditions_to(peer)).first->second;
}

Link& Node::link(Rank peer) {
  return links_
      .try_emplace(peer, options_.conditions_to(peer), options_.seed, rank(), peer, ledger_)
      .first->second;
}

void Node::send(Rank to, Channel channel, Message message, Seconds now) {
  if (to == rank()) return mailbox().put(to, channel, std::move(message));
  conversation(to, now).delivery.send(channel, std::move(message), ledger_.phase());
}

void Node::publish(Rank to, Topic topic, Message message, Seconds now) {
  if (to == rank()) return mailbox().put_newest(to, topic, std::move(message));
  conversation(to, now).publisher.put(topic, std::move(message), ledger_.phase());
}

void Node::expect(Rank from, Seconds now) {
  if (from != rank()) membership_.watch(from, now);
}

Mailbox& Node::mailbox() { return talks().mailbox; }

bool Node::has_mail(Rank from, Channel channel) const {
  return are_talks_current() && talks_->mailbox.has(from, channel);
}

// Packets in.

Greeting Node::greeting(Rank to) const {
  return {.team_id = options_.team_id,
          .from = rank(),
          .to = to,
          .incarnation = membership_.self().incarnation,
          .terms = dissent_.digest()};
}

void Node::receive(const Greeting& greeting, std::string_view packet, Seconds now) {
  const Rank from = greeting.from;
  if (greeting.team_id != options_.team_id && !std::exchange(has_named_other_team_, true)) {
    notices_.push_back(
        fmt::format("refuses a caller: the team's id is {:016x} there and {:016x} here",
                    greeting.team_id, options_.team_id));
  }
  if (greeting.team_id != options_.team_id || from >= size() || from == rank())
    return ledger_.reject();
  stirred_.insert(from);
  if (!dissent_.admits(greeting)) return refuse(greeting, packet, now);
  if (greeting.to != rank() || greeting.incarnation == 0 ||
      greeting.incarnation >= kLastIncarnation) {
    return ledger_.reject();
  }
  ledger_.row(ledger_.phase(), from).received += ledger_.on_wire(packet.size());
  std::optional<Envelope> envelope = decode_envelope(packet);
  if (!envelope) return ledger_.reject();
  if (membership_.hear({from, greeting.incarnation}, now) &&
      !open(from, std::move(*envelope), now)) {
    ledger_.reject();
  }
}

void Node::refuse(const Greeting& greeting, std::string_view packet, Seconds now) {
  ledger_.reject();
  if (const std::optional<std::string> difference = dissent_.refuse(greeting, packet, now)) {
    notices_.push_back(fmt::format("refuses {}: {}", name(greeting.from), *difference));
    membership_.call_the_roll(now);
  }
}

// These three return false if the packet is impossible. One that is merely out of date is not.

bool Node::open(Rank from, Envelope envelope, Seconds now) {
  if (envelope.relayed) return pass_on(std::move(*envelope.relayed), now);
  if (!envelope.beat) return deliver(from, std::move(envelope), now);
  const std::optional<Beat> beat = decode_beat(*envelope.beat, size());
  if (beat) membership_.read(from, *beat, now);
  return beat.has_value();
}

bool Node::pass_on(Relayed relayed, Seconds now) {
  const auto [origin, incarnation] = relayed.origin;
  if (origin >= size() || relayed.destination >= size() || origin == relayed.destination ||
      incarnation == 0 || incarnation >= kLastIncarnation) {
    return false;
  }
  if (relayed.destination == rank()) {
    std::optional<Envelope> envelope = decode_envelope(relayed.packet);
    return envelope && (!membership_.recognise(relayed.origin, now) ||
                        deliver(origin, std::move(*envelope), now));
  }
  // While routes change a packet may go in circles, and a full queue is no place for it either.
  const Rank step = membership_.roll().first_step(relayed.destination);
  if (relayed.relays++ >= size() || link(step).room_time() == kForever) return true;
  link(step).push({encode(Envelope{.relayed = std::move(relayed)})}, now);
  stirred_.insert(step);
  return true;
}

bool Node::deliver(Rank from, Envelope envelope, Seconds now) {
  if (envelope.beat || envelope.terms || envelope.relayed) return false;
  if (!membership_.is_in(envelope.epoch)) return true;
  if (membership_.epoch()->seat(from) == nullptr || mailbox().backlog(from) > kMaxBacklogBytes)
    return false;
  Conversation& talk = conversation(from, now);
  if (std::optional<Value>& value = envelope.value) {
    if (talk.subscriber.admit(*value))
      mailbox().put_newest(from, value->topic, std::move(value->message));
    return true;
  }
  const bool is_possible = talk.delivery.receive(envelope, now);
  for (auto& [channel, message] : talk.delivery.take_arrivals()) {
    is_team_live_ = is_team_live_ || channel == Channel::kNews;
    mailbox().put(from, channel, std::move(message));
  }
  return is_possible;
}

// Packets out.

std::optional<std::string> Node::poll(Rank peer, Seconds now) {
  return link(peer).poll(now, [&] { return next_packet(peer, now); });
}

/// A beat goes first, since it may bring the epoch that the other packets belong to.
std::optional<Packet> Node::next_packet(Rank peer, Seconds now) {
  if (now >= dissent_.reply_time(peer)) return Packet{dissent_.reply(peer, now)};
  if (membership_.contacts().contains(peer) && now >= membership_.beat_time(peer)) {
    return Packet{encode(Envelope{.beat = encode(membership_.beat_for(peer, now))})};
  }
  const Roll& roll = membership_.roll();
  if (roll.first_step(peer) != peer) return std::nullopt;
  if (std::optional<Packet> packet = next_words(peer, peer, now)) return packet;
  for (const Rank far : roll.behind(peer)) {
    std::optional<Packet> packet = next_words(far, peer, now);
    if (!packet) continue;
    packet->bytes = encode(Envelope{.relayed = Relayed{.origin = membership_.self(),
                                                       .destination = far,
                                                       .packet = std::move(packet->bytes)}});
    return packet;
  }
  return std::nullopt;
}

std::optional<Packet> Node::next_words(Rank to, Rank first_step, Seconds now) {
  if (!are_talks_current()) return std::nullopt;
  const auto talk = talks_->conversations.find(to);
  if (talk == talks_->conversations.end()) return std::nullopt;
  std::optional<Packet> packet = talk->second.poll(now, link(first_step).room_time());
  if (!packet) return std::nullopt;
  packet->bytes += encode(Envelope{.epoch = talks_->epoch});  // Joined encodings decode as one.
  membership_.note_sent(first_step, now);
  return packet;
}

Seconds Node::deadline(Rank peer) const {
  Seconds time = dissent_.reply_time(peer);
  if (membership_.contacts().contains(peer)) time = std::min(time, membership_.beat_time(peer));
  const auto way = links_.find(peer);
  if (way == links_.end()) return time;
  time = std::min(time, way->second.deadline());
  if (!are_talks_current() || membership_.roll().first_step(peer) != peer) return time;
  const auto heed = [&](Rank to) {
    const auto talk = talks_->conversations.find(to);
    if (talk == talks_->conversations.end()) return;
    time = std::min(time, talk->second.deadline(way->second.room_time()));
  };
  heed(peer);
  std::ranges::for_each(membership_.roll().behind(peer), heed);
  return time;
}

void Node::review(Seconds now) {
  membership_.review(now);
  if (!are_talks_current()) talks_.reset();
  for (const auto& [peer, contact] : membership_.contacts()) stirred_.insert(peer);

  Rank agreeing = 0;
  for (Rank member = 0; member < size(); ++member) {
    if (membership_.roll().reaches(member)) ++agreeing;
  }
  if (const auto difference = dissent_.outweighs(agreeing, now); difference && !objection_) {
    objection_ = fmt::format("cannot work with {}: {}", name(difference->peer), difference->text);
  }
}

}  // namespace covey::net
