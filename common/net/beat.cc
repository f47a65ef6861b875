#include "common/net/beat.h"

#include <algorithm>
#include <climits>
#include <functional>
#include <utility>

#include "common/base/hash.h"
#include "covey/v1/membership.pb.h"

namespace covey::net {
namespace {

using WireSeats = google::protobuf::RepeatedPtrField<v1::Seat>;

/// Far from overflow, and from any real count.
constexpr std::uint32_t kLastEpochNumber = 1U << 30;

void write(const Seat& seat, v1::Seat& wire) {
  wire.set_rank(seat.rank);
  wire.set_incarnation(seat.incarnation);
}

void write(const std::vector<Seat>& seats, WireSeats& wire) {
  for (const Seat& seat : seats) write(seat, *wire.Add());
}

void write(const Bulletin& bulletin, v1::Bulletin& wire) {
  write(bulletin.author, *wire.mutable_author());
  wire.set_version(bulletin.version);
  wire.set_epoch_number(bulletin.epoch_number);
  if (bulletin.epoch) wire.set_epoch(*bulletin.epoch);
  wire.mutable_hears()->Add(bulletin.hears.begin(), bulletin.hears.end());
  write(bulletin.gone, *wire.mutable_gone());
  write(bulletin.proposal, *wire.mutable_proposal());
}

Seat read(const v1::Seat& wire) { return {wire.rank(), wire.incarnation()}; }

std::vector<Seat> read(const WireSeats& wire) {
  std::vector<Seat> seats;
  seats.reserve(wire.size());
  for (const v1::Seat& seat : wire) seats.push_back(read(seat));
  return seats;
}

Bulletin read(const v1::Bulletin& wire) {
  return {.author = read(wire.author()),
          .version = wire.version(),
          .epoch_number = wire.epoch_number(),
          .epoch = wire.has_epoch() ? std::optional(wire.epoch()) : std::nullopt,
          .hears = {wire.hears().begin(), wire.hears().end()},
          .gone = read(wire.gone()),
          .proposal = read(wire.proposal())};
}

template <class Item, class RankOf = std::identity>
bool rises_below(Rank members, const std::vector<Item>& items, RankOf rank_of = {}) {
  return std::ranges::adjacent_find(items, std::greater_equal(), rank_of) == items.end() &&
         (items.empty() || std::invoke(rank_of, items.back()) < members);
}

bool fits(const Bulletin& bulletin, Rank members) {
  const auto is_a_life = [&](const Seat& seat) {
    return seat.rank < members && seat.incarnation > 0 && seat.incarnation < kLastIncarnation;
  };
  return is_a_life(bulletin.author) && bulletin.epoch_number < kLastEpochNumber &&
         rises_below(members, bulletin.hears) && rises_below(members, bulletin.gone, &Seat::rank) &&
         rises_below(members, bulletin.proposal, &Seat::rank) &&
         std::ranges::all_of(bulletin.proposal, is_a_life);
}

}  // namespace

std::string encode(const Beat& beat) {
  v1::Beat wire;
  wire.set_asks(beat.asks);
  wire.set_epoch(beat.epoch);
  std::string& bits = *wire.mutable_finished();
  for (std::size_t rank = 0; rank < beat.finished.size(); ++rank) {
    if (!beat.finished[rank]) continue;
    bits.resize(rank / CHAR_BIT + 1);
    bits.back() |= static_cast<char>(1 << rank % CHAR_BIT);
  }
  wire.set_is_sealed(beat.is_sealed);
  wire.set_tells_all(beat.tells_all);
  if (beat.digest) wire.set_digest(*beat.digest);
  for (const Bulletin& bulletin : beat.bulletins) write(bulletin, *wire.add_bulletins());
  wire.set_your_incarnation(beat.your_incarnation);
  return wire.SerializeAsString();
}

std::optional<Beat> decode_beat(std::string_view bytes, Rank members) {
  v1::Beat wire;
  if (!wire.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ||
      wire.finished().size() * CHAR_BIT >= members + CHAR_BIT ||
      wire.your_incarnation() >= kLastIncarnation) {
    return std::nullopt;
  }
  Beat beat{.asks = wire.asks(),
            .epoch = wire.epoch(),
            .finished = std::vector<bool>(members),
            .is_sealed = wire.is_sealed(),
            .tells_all = wire.tells_all(),
            .digest = wire.has_digest() ? std::optional(wire.digest()) : std::nullopt,
            .your_incarnation = wire.your_incarnation()};
  for (Rank rank = 0; rank < members && rank / CHAR_BIT < wire.finished().size(); ++rank) {
    beat.finished[rank] = (wire.finished()[rank / CHAR_BIT] & (1 << rank % CHAR_BIT)) != 0;
  }
  for (const v1::Bulletin& bulletin : wire.bulletins()) {
    if (!fits(beat.bulletins.emplace_back(read(bulletin)), members)) return std::nullopt;
  }
  return beat;
}

Epoch make_epoch(std::uint32_t number, std::vector<Seat> seats) {
  v1::Bulletin wire;
  write(Bulletin{.epoch_number = number, .proposal = seats}, wire);
  return {number, std::max(hash_of(wire.SerializeAsString()), kFirstEpoch + 1), std::move(seats)};
}

}  // namespace covey::net
