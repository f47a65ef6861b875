#include "deploy/live/news.h"

#include "common/wire/message.h"
#include "covey/v1/live.pb.h"

namespace covey {
namespace {

using WireTallies = google::protobuf::RepeatedPtrField<v1::Tally>;

/// Far from overflow, and from any real count.
constexpr std::uint32_t kLastEpoch = 1U << 30;

void write(const Tallies& tallies, WireTallies& list) {
  for (const auto& [partner, tally] : tallies) {
    v1::Tally& entry = *list.Add();
    entry.set_partner(partner);
    entry.set_ours(static_cast<std::uint32_t>(tally.ours));
    entry.set_theirs(static_cast<std::uint32_t>(tally.theirs));
  }
}

Tallies read(const WireTallies& list, Rank members) {
  Tallies tallies;
  for (const v1::Tally& entry : list) {
    wire::require(entry.partner() < members, "it names a robot outside the team");
    tallies[entry.partner()] = {entry.ours(), entry.theirs()};
  }
  return tallies;
}

}  // namespace

void write(const Standing& standing, v1::Standing& message) {
  message.set_epoch(standing.epoch);
  if (standing.horizon) message.set_horizon(*standing.horizon);
  message.set_is_closed(standing.is_closed);
  message.set_has_news(standing.has_news);
  write(standing.tallies, *message.mutable_tallies());
}

void write(const Summons& summons, v1::Summons& message) {
  message.set_epoch(summons.epoch);
  message.set_purpose(static_cast<v1::Summons::Purpose>(summons.purpose));
  for (const auto& [rank, horizon] : summons.horizons) {
    message.add_ranks(rank);
    message.add_horizons(horizon);
  }
  write(summons.tallies, *message.mutable_tallies());
}

Standing read(const v1::Standing& message, Rank members) {
  wire::require(message.epoch() < kLastEpoch, "its epoch is out of range");
  return {.epoch = message.epoch(),
          .horizon = message.has_horizon() ? std::optional(message.horizon()) : std::nullopt,
          .is_closed = message.is_closed(),
          .has_news = message.has_news(),
          .tallies = read(message.tallies(), members)};
}

Summons read(const v1::Summons& message, Rank members) {
  wire::require(message.epoch() <= kLastEpoch && v1::Summons::Purpose_IsValid(message.purpose()) &&
                    message.ranks_size() == message.horizons_size(),
                "its summons is malformed");
  Summons summons{.epoch = message.epoch(),
                  .purpose = static_cast<Purpose>(message.purpose()),
                  .tallies = read(message.tallies(), members)};
  for (int k = 0; k < message.ranks_size(); ++k)
    summons.horizons[message.ranks(k)] = message.horizons(k);
  return summons;
}

}  // namespace covey
