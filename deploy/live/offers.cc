#include "deploy/live/offers.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "common/graph/copies.h"
#include "common/io/graph_builder.h"
#include "common/wire/message.h"

namespace covey {
namespace {

void append(const Measurements& more, Measurements& list) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

std::map<Rank, v1::SharedMeasurements> Offers::make(std::span<const Measurement> edges,
                                                    int dimension) {
  std::map<Rank, Measurements> by_partner;
  for (const Measurement& edge : edges) by_partner[partner_in(share_, edge)].push_back(edge);
  std::map<Rank, v1::SharedMeasurements> messages;
  share_.graph.dimension = dimension;
  for (const auto& [partner, list] : by_partner) {
    messages[partner] = encode(list, dimension);
    append(decode(messages[partner], share_, partner, use_), lists_[partner].ours);
  }
  return messages;
}

/// A difference in dimension shows when the two robots first greet each other.
void Offers::take(Rank partner, const v1::SharedMeasurements& message) {
  share_.graph.dimension = message.dimension() == 2 ? 2 : 3;
  Measurements& theirs = lists_[partner].theirs;
  wire::require(theirs.size() + message.entries_size() <= kMostLines,
                "it offers more measurements than any input has");
  append(decode(message, share_, partner, use_), theirs);
}

Tallies Offers::tallies() const {
  Tallies all;
  for (const auto& [partner, lists] : lists_)
    all[partner] = {lists.ours.size(), lists.theirs.size()};
  return all;
}

bool Offers::reach(const Tallies& tallies) const {
  Tallies held = this->tallies();
  return std::ranges::all_of(tallies, [&](const auto& entry) {
    const auto& [partner, tally] = entry;
    wire::require(tally.ours <= held[partner].ours, "it counts offers that were never made");
    return tally.theirs <= held[partner].theirs;
  });
}

Measurements Offers::usable(const Tallies& tallies, const Horizons& horizons) const {
  // Nobody announces a point: it is there once it has been seen.
  const auto reached_by = [&](Rank receiver, const Measurements& offered, std::size_t count) {
    Measurements reached;
    std::ranges::copy_if(std::span(offered).first(count), std::back_inserter(reached),
                         [&](const Measurement& edge) {
                           if (share_.ownership.owner(edge.from) == receiver)
                             return edge.from <= horizons.at(receiver);
                           return !edge.has_rotation() || edge.to <= horizons.at(receiver);
                         });
    return reached;
  };
  Measurements all;
  if (!horizons.contains(share_.robot)) return all;
  for (const auto& [partner, lists] : lists_) {
    const auto tally = tallies.find(partner);
    if (tally == tallies.end() || !horizons.contains(partner)) continue;
    const Measurements ours = reached_by(partner, lists.ours, tally->second.ours);
    const Measurements theirs = reached_by(share_.robot, lists.theirs, tally->second.theirs);
    std::array<std::span<const Measurement>, 2> in_order{ours, theirs};
    if (partner < share_.robot) std::swap(in_order[0], in_order[1]);
    append(without_copies(in_order), all);
  }
  return all;
}

}  // namespace covey
