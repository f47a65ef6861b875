#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/net/beat.h"

namespace covey::net {

/// The newest bulletin of each member, as one of them knows it, and the map of the network that
/// follows: two members are linked if each hears the other.
class Roll {
 public:
  /// Counts changes, so that a peer need be sent only those that it has not been.
  using Stamp = std::uint64_t;

  Roll(Rank members, Rank self);

  /// Returns false if it is no news.
  bool file(const Bulletin& bulletin);
  void discard(Rank author);

  /// Null if there is none.
  const Bulletin* of(Rank author) const;

  Stamp stamp() const { return stamp_; }

  /// Equal in two members that have the same bulletins.
  std::uint64_t digest() const { return digest_; }

  /// The bulletins filed after `told`, or as many as fit a packet. Moves `told` past them.
  std::vector<Bulletin> news_since(Stamp& told) const;

  /// Brings what follows up to date.
  void survey();

  bool reaches(Rank member) const { return first_step_[member].has_value(); }

  /// The first step of a shortest way there. With no way known, the direct one is worth a try.
  Rank first_step(Rank member) const { return first_step_[member].value_or(member); }

  /// Those whose first step is this other member.
  const std::vector<Rank>& behind(Rank neighbour) const { return behind_[neighbour]; }

  /// Whether it has hung up on someone who is in reach, and has not begun a later life.
  bool is_gone(Seat seat) const { return gone_[seat.rank] >= std::optional(seat.incarnation); }

  bool says_it_hears(Rank author, Rank other) const;

 private:
  struct Entry {
    std::optional<Bulletin> bulletin;
    Stamp stamp = 0;
  };

  Rank self_;
  std::vector<Entry> entries_;
  Stamp stamp_ = 0;
  Stamp surveyed_ = 0;
  std::uint64_t digest_ = 0;
  std::vector<std::optional<Rank>> first_step_;
  std::vector<std::vector<Rank>> behind_;
  std::vector<std::optional<Incarnation>> gone_;
};

}  // namespace covey::net
