#include "common/net/membership/heartbeat.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "common/base/bit_mask.h"
#include "common/base/hash.h"
#include "covey/v1/membership.pb.h"

namespace covey::net {
namespace {

using WireParticipants = google::protobuf::RepeatedPtrField<v1::Participant>;

/// The limit on epoch numbers: far from overflow, and from any real count.
constexpr std::uint32_t kLastEpochNumber = 1U << 30;

void write(const Participant& participant, v1::Participant& wire) {
  wire.set_member_id(participant.member_id);
  wire.set_incarnation(participant.incarnation);
}

void write(const std::vector<Participant>& participants, WireParticipants& wire) {
  for (const Participant& participant : participants) write(participant, *wire.Add());
}

void write(const LinkState& link_state, v1::LinkState& wire) {
  write(link_state.author, *wire.mutable_author());
  wire.set_version(link_state.version);
  wire.set_epoch_number(link_state.epoch_number);
  if (link_state.epoch) wire.set_epoch(*link_state.epoch);
  wire.mutable_hears()->Add(link_state.hears.begin(), link_state.hears.end());
  write(link_state.gone, *wire.mutable_gone());
  write(link_state.proposal, *wire.mutable_proposal());
  wire.set_is_leaving(link_state.is_leaving);
}

Participant read(const v1::Participant& wire) { return {wire.member_id(), wire.incarnation()}; }

std::vector<Participant> read(const WireParticipants& wire) {
  std::vector<Participant> participants;
  participants.reserve(wire.size());
  for (const v1::Participant& participant : wire) participants.push_back(read(participant));
  return participants;
}

LinkState read(const v1::LinkState& wire) {
  return {.author = read(wire.author()),
          .version = wire.version(),
          .epoch_number = wire.epoch_number(),
          .epoch = wire.has_epoch() ? std::optional(wire.epoch()) : std::nullopt,
          .hears = {wire.hears().begin(), wire.hears().end()},
          .gone = read(wire.gone()),
          .proposal = read(wire.proposal()),
          .is_leaving = wire.is_leaving()};
}

template <class Item, class MemberIdOf = std::identity>
bool is_increasing_below(MemberId members, const std::vector<Item>& items,
                         MemberIdOf member_id_of = {}) {
  return std::ranges::adjacent_find(items, std::greater_equal(), member_id_of) == items.end() &&
         (items.empty() || std::invoke(member_id_of, items.back()) < members);
}

bool fits(const LinkState& link_state, MemberId members) {
  const auto is_valid_participant = [&](const Participant& participant) {
    return participant.member_id < members && participant.incarnation > 0 &&
           participant.incarnation < kLastIncarnation;
  };
  return is_valid_participant(link_state.author) && link_state.epoch_number < kLastEpochNumber &&
         is_increasing_below(members, link_state.hears) &&
         is_increasing_below(members, link_state.gone, &Participant::member_id) &&
         is_increasing_below(members, link_state.proposal, &Participant::member_id) &&
         std::ranges::all_of(link_state.proposal, is_valid_participant);
}

}  // namespace

std::string encode(const Heartbeat& heartbeat) {
  v1::Heartbeat wire;
  wire.set_asks(heartbeat.asks);
  wire.set_epoch(heartbeat.epoch);

  for (std::size_t id = 0; id < heartbeat.finished.size(); ++id) {
    if (heartbeat.finished[id]) set_bit(*wire.mutable_finished(), id);
  }
  wire.set_is_sealed(heartbeat.is_sealed);
  wire.set_has_heard_seal(heartbeat.has_heard_seal);
  if (heartbeat.digest) wire.set_digest(*heartbeat.digest);
  for (const LinkState& link_state : heartbeat.link_states)
    write(link_state, *wire.add_link_states());
  wire.set_your_incarnation(heartbeat.your_incarnation);
  wire.set_since_stamp(heartbeat.since_stamp);
  wire.set_through_stamp(heartbeat.through_stamp);
  wire.set_confirmed_stamp(heartbeat.confirmed_stamp);
  return wire.SerializeAsString();
}

std::optional<Heartbeat> decode_heartbeat(std::string_view bytes, MemberId members) {
  v1::Heartbeat wire;
  if (!wire.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ||
      wire.finished().size() > mask_size(members) || wire.your_incarnation() >= kLastIncarnation) {
    return std::nullopt;
  }
  Heartbeat heartbeat{.asks = wire.asks(),
                      .epoch = wire.epoch(),
                      .finished = std::vector<bool>(members),
                      .is_sealed = wire.is_sealed(),
                      .has_heard_seal = wire.has_heard_seal(),
                      .digest = wire.has_digest() ? std::optional(wire.digest()) : std::nullopt,
                      .your_incarnation = wire.your_incarnation(),
                      .since_stamp = wire.since_stamp(),
                      .through_stamp = wire.through_stamp(),
                      .confirmed_stamp = wire.confirmed_stamp()};
  for (MemberId id = 0; id < members; ++id) heartbeat.finished[id] = has_bit(wire.finished(), id);
  for (const v1::LinkState& link_state : wire.link_states()) {
    if (!fits(heartbeat.link_states.emplace_back(read(link_state)), members)) return std::nullopt;
  }
  return heartbeat;
}

Epoch make_epoch(std::uint32_t number, std::vector<Participant> participants) {
  v1::LinkState wire;
  write(LinkState{.epoch_number = number, .proposal = participants}, wire);
  return {number, std::max(hash_of(wire.SerializeAsString()), kFirstEpoch + 1),
          std::move(participants)};
}

}  // namespace covey::net
