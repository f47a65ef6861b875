#include "runtime/member/live/offers.h"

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

std::map<MemberId, v1::SharedMeasurements> Offers::make(std::span<const Measurement> edges,
                                                        int dimension) {
  std::map<MemberId, Measurements> by_partner;
  for (const Measurement& edge : edges) by_partner[partner_in(share_, edge)].push_back(edge);
  std::map<MemberId, v1::SharedMeasurements> messages;
  share_.graph.dimension = dimension;
  for (const auto& [partner, list] : by_partner) {
    messages[partner] = encode(list, dimension);
    append(decode(messages[partner], share_, partner, use_), lists_[partner].ours);
  }
  return messages;
}

/// A mismatch of dimensions is found later, when the two robots first solve together.
void Offers::take(MemberId partner, const v1::SharedMeasurements& message) {
  share_.graph.dimension = message.dimension() == 2 ? 2 : 3;
  Measurements& theirs = lists_[partner].theirs;
  wire::require(theirs.size() + message.entries_size() <= kMaxLines,
                "it offers more measurements than any input has");
  append(decode(message, share_, partner, use_), theirs);
}

OfferCountsByPartner Offers::offer_counts() const {
  OfferCountsByPartner all;
  for (const auto& [partner, lists] : lists_)
    all[partner] = {lists.ours.size(), lists.theirs.size()};
  return all;
}

bool Offers::reach(const OfferCountsByPartner& offer_counts) const {
  OfferCountsByPartner held = this->offer_counts();
  return std::ranges::all_of(offer_counts, [&](const auto& entry) {
    const auto& [partner, counts] = entry;
    wire::require(counts.ours <= held[partner].ours, "it counts offers that were never made");
    return counts.theirs <= held[partner].theirs;
  });
}

Measurements Offers::usable(const OfferCountsByPartner& offer_counts,
                            const Horizons& horizons) const {
  // Horizons do not cover landmarks: a landmark exists as soon as it has been observed.
  const auto reached_by = [&](MemberId receiver, const Measurements& offered, std::size_t count) {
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
    const auto counts = offer_counts.find(partner);
    if (counts == offer_counts.end() || !horizons.contains(partner)) continue;
    const Measurements ours = reached_by(partner, lists.ours, counts->second.ours);
    const Measurements theirs = reached_by(share_.robot, lists.theirs, counts->second.theirs);
    std::array<std::span<const Measurement>, 2> in_order{ours, theirs};
    if (partner < share_.robot) std::swap(in_order[0], in_order[1]);
    append(without_copies(in_order), all);
  }
  return all;
}

}  // namespace covey
