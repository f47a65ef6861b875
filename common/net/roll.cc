#include "common/net/roll.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "common/base/hash.h"
#include "common/net/envelope.h"

namespace covey::net {
namespace {

/// No encoded seat, rank or heading is longer.
constexpr std::size_t kSeatBytes = 16;
constexpr std::size_t kRankBytes = 3;
constexpr std::size_t kHeadingBytes = 64;

std::size_t size_bound(const Bulletin& bulletin) {
  return kHeadingBytes + kRankBytes * bulletin.hears.size() +
         kSeatBytes * (bulletin.gone.size() + bulletin.proposal.size());
}

std::uint64_t fingerprint(const Bulletin& bulletin) {
  const auto [rank, incarnation] = bulletin.author;
  return hash_of(fmt::format("{} {} {}.", bulletin.version, rank, incarnation));
}

}  // namespace

Roll::Roll(Rank members, Rank self)
    : self_(self), entries_(members), first_step_(members), behind_(members), gone_(members) {
  first_step_.at(self) = self;
}

bool Roll::file(const Bulletin& bulletin) {
  const auto age = [](const Bulletin& one) {
    return std::tie(one.author.incarnation, one.version);
  };
  const Rank author = bulletin.author.rank;
  if (of(author) != nullptr && age(bulletin) <= age(*of(author))) return false;
  discard(author);
  entries_[author] = {bulletin, ++stamp_};
  digest_ ^= fingerprint(bulletin);
  return true;
}

void Roll::discard(Rank author) {
  if (of(author) == nullptr) return;
  digest_ ^= fingerprint(*of(author));
  entries_[author] = {};
  ++stamp_;
}

const Bulletin* Roll::of(Rank author) const {
  const std::optional<Bulletin>& bulletin = entries_[author].bulletin;
  return bulletin ? &*bulletin : nullptr;
}

std::vector<Bulletin> Roll::news_since(Stamp& told) const {
  std::vector<const Entry*> fresh;
  for (const Entry& entry : entries_) {
    if (entry.stamp > told) fresh.push_back(&entry);
  }
  std::ranges::sort(fresh, {}, &Entry::stamp);
  std::vector<Bulletin> news;
  std::size_t bytes = 0;
  for (const Entry* entry : fresh) {
    bytes += size_bound(*entry->bulletin);
    if (bytes > kChunkBytes / 2 && !news.empty()) return news;
    news.push_back(*entry->bulletin);
    told = entry->stamp;
  }
  told = stamp_;
  return news;
}

bool Roll::says_it_hears(Rank author, Rank other) const {
  return of(author) != nullptr && std::ranges::binary_search(of(author)->hears, other);
}

void Roll::survey() {
  if (std::exchange(surveyed_, stamp_) == stamp_) return;
  std::ranges::fill(first_step_, std::nullopt);
  std::ranges::fill(gone_, std::nullopt);
  for (std::vector<Rank>& members : behind_) members.clear();

  first_step_[self_] = self_;
  std::vector<Rank> reached{self_};
  for (std::size_t next = 0; next < reached.size() && of(self_) != nullptr; ++next) {
    const Rank near = reached[next];
    for (const auto [rank, incarnation] : of(near)->gone) {
      gone_[rank] = std::max(gone_[rank], std::optional(incarnation));
    }
    for (const Rank far : of(near)->hears) {
      if (reaches(far) || !says_it_hears(far, near)) continue;
      first_step_[far] = near == self_ ? far : first_step(near);
      if (near != self_) behind_[first_step(far)].push_back(far);
      reached.push_back(far);
    }
  }
}

}  // namespace covey::net
