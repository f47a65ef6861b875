#include "common/net/membership/link_state_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/base/hash.h"
#include "common/net/envelope.h"

namespace covey::net {
namespace {

/// Upper bounds on the encoded size of a participant, a member id and a link state's other fields.
constexpr std::size_t kParticipantBytes = 16;
constexpr std::size_t kMemberIdBytes = 3;
constexpr std::size_t kHeadingBytes = 64;
constexpr std::size_t kSmallChangesBytes = 1024;

std::size_t size_bound(const LinkState& link_state) {
  return kHeadingBytes + kMemberIdBytes * link_state.hears.size() +
         kParticipantBytes * (link_state.gone.size() + link_state.proposal.size());
}

std::uint64_t fingerprint(const LinkState& link_state) {
  const auto [id, incarnation] = link_state.author;
  return hash_of(fmt::format("{} {} {}.", link_state.version, id, incarnation));
}

}  // namespace

LinkStateTable::LinkStateTable(MemberId members, MemberId self)
    : self_(self), entries_(members), first_step_(members), routed_via_(members), gone_(members) {
  first_step_.at(self) = self;
}

bool LinkStateTable::insert(const LinkState& link_state, MemberId source) {
  const auto age = [](const LinkState& one) {
    return std::tie(one.author.incarnation, one.version);
  };
  const MemberId author = link_state.author.member_id;
  if (of(author) != nullptr && age(link_state) <= age(*of(author))) return false;
  discard(author);
  entries_[author] = {link_state, ++stamp_, source};
  digest_ ^= fingerprint(link_state);
  return true;
}

void LinkStateTable::note_restart(MemberId member) {
  discard(member);
  for (Entry& entry : entries_) {
    if (!entry.link_state || entry.source != member) continue;
    entry.source = self_;
    entry.stamp = ++stamp_;
  }
}

void LinkStateTable::discard(MemberId author) {
  if (of(author) == nullptr) return;
  digest_ ^= fingerprint(*of(author));
  entries_[author] = {};
  ++stamp_;
}

const LinkState* LinkStateTable::of(MemberId author) const {
  const std::optional<LinkState>& link_state = entries_[author].link_state;
  return link_state ? &*link_state : nullptr;
}

LinkStateTable::Changes LinkStateTable::changes_for(MemberId peer, Stamp since) const {
  std::vector<const Entry*> fresh;
  for (const Entry& entry : entries_) {
    if (entry.stamp > since && entry.source != peer) fresh.push_back(&entry);
  }
  std::ranges::sort(fresh, {}, &Entry::stamp);
  Changes changes;
  std::size_t bytes = 0;
  for (const Entry* entry : fresh) {
    bytes += size_bound(*entry->link_state);
    changes.is_large = bytes > kSmallChangesBytes;
    if (bytes > kChunkBytes / 2 && !changes.link_states.empty()) return changes;
    changes.link_states.push_back(*entry->link_state);
    changes.through = entry->stamp;
  }
  changes.through = stamp_;
  return changes;
}

bool LinkStateTable::says_it_hears(MemberId author, MemberId other) const {
  return of(author) != nullptr && std::ranges::binary_search(of(author)->hears, other);
}

void LinkStateTable::compute_routes() {
  if (std::exchange(routes_stamp_, stamp_) == stamp_) return;
  std::ranges::fill(first_step_, std::nullopt);
  std::ranges::fill(gone_, std::nullopt);
  for (std::vector<MemberId>& members : routed_via_) members.clear();

  first_step_[self_] = self_;
  std::vector<MemberId> reached{self_};
  for (std::size_t next = 0; next < reached.size() && of(self_) != nullptr; ++next) {
    const MemberId near = reached[next];
    for (const auto [id, incarnation] : of(near)->gone) {
      gone_[id] = std::max(gone_[id], std::optional(incarnation));
    }
    for (const MemberId far : of(near)->hears) {
      if (reaches(far) || !says_it_hears(far, near)) continue;
      first_step_[far] = near == self_ ? far : first_step(near);
      if (near != self_) routed_via_[first_step(far)].push_back(far);
      reached.push_back(far);
    }
  }
}

}  // namespace covey::net
