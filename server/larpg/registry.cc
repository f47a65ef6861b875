#include "server/larpg/registry.h"

#include <algorithm>
#include <compare>

#include "common/wire/message.h"
#include "server/parts.h"

namespace covey::larpg {
namespace {

struct Claim {
  bool is_lens;
  std::uint64_t id;
  MemberId agent;
  int place;

  auto operator<=>(const Claim&) const = default;
};

void add_claims(const v1::Holdings& holdings, MemberId agent, std::vector<Claim>& claims) {
  int place = 0;
  for (const bool is_lens : {false, true}) {
    const int first = place;
    std::uint64_t id = 0;
    for (const std::uint64_t step : is_lens ? holdings.lens_steps() : holdings.landmark_steps()) {
      wire::require(place == first || id + step > id, "its ids do not rise");
      id += step;
      claims.push_back({is_lens, id, agent, place++});
    }
  }
}

BlockValues select_values(const BlockValues& update, const std::vector<int>& variables, int width) {
  BlockValues selected;
  auto next = update.places.begin();
  for (int place = 0; place < std::ssize(variables); ++place) {
    while (next != update.places.end() && *next < variables[place]) ++next;
    if (next == update.places.end()) break;
    if (*next != variables[place]) continue;
    const auto numbers = update.numbers.begin() + (next - update.places.begin()) * width;
    selected.places.push_back(place);
    selected.numbers.insert(selected.numbers.end(), numbers, numbers + width);
  }
  return selected;
}

}  // namespace

Registry::Registry(const Roster& roster, const std::vector<const v1::Holdings*>& holdings)
    : agents_(roster.size()) {
  std::vector<Claim> claims;
  for_each_agent(roster, [&](MemberId agent) {
    const std::size_t before = claims.size();
    add_claims(*holdings[agent], agent, claims);
    agents_[agent].holdings = claims.size() - before;
  });
  std::ranges::sort(claims);
  for (auto first = claims.begin(), last = first; first != claims.end(); first = last) {
    last = std::find_if(first, claims.end(), [&](const Claim& claim) {
      return claim.id != first->id || claim.is_lens != first->is_lens;
    });
    const auto holders = static_cast<double>(last - first);
    if (holders < 2) continue;
    for (const Claim& claim : std::span(first, last)) {
      agents_[claim.agent].places.push_back(claim.place);
      agents_[claim.agent].variables.push_back(static_cast<int>(size()));
    }
    first_holders_.push_back(first->agent);
    if (!first->is_lens) landmark_ids_.push_back(first->id);
    crowding_ += holders * holders;
  }
}

std::vector<int> Registry::initialised_by(MemberId agent) const {
  const std::vector<int>& variables = variables_of(agent);
  std::vector<int> blocks;
  for (int block = 0; block < std::ssize(variables); ++block) {
    if (first_holders_[variables[block]] == agent) blocks.push_back(block);
  }
  return blocks;
}

v1::Sharing Registry::sharing(MemberId agent) const {
  const Holder& holder = agents_[agent];
  v1::Sharing message;
  write_places(holder.places, holder.holdings, *message.mutable_shared());
  write_places(initialised_by(agent), holder.places.size(), *message.mutable_wanted());
  return message;
}

Changes Registry::select(const Changes& changes, MemberId agent, int size) const {
  return {select_values(changes.curvatures, variables_of(agent), triangle_size(size)),
          select_values(changes.gradients, variables_of(agent), size), changes.quantum};
}

}  // namespace covey::larpg
