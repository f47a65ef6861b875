#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/net/membership/heartbeat.h"

namespace covey::net {

/// One member's copy of every member's newest link state, and the routes that follow from them. Two
/// members are linked if each hears the other.
class LinkStateTable {
 public:
  /// Counts changes to the table, so that a peer is sent only the link states that it has not had.
  using Stamp = std::uint64_t;

  LinkStateTable(MemberId members, MemberId self);

  /// The link states that a peer needs, to have every change up to a stamp.
  struct Changes {
    std::vector<LinkState> link_states;
    Stamp through = 0;
    /// Whether they are too many to repeat in every heartbeat.
    bool is_large = false;
  };

  /// Stores a link state that came from `source`. Returns false, changing nothing, unless it is its
  /// author's newest so far.
  bool insert(const LinkState& link_state, MemberId source);
  /// Forgets the link state of a member that has restarted, and that it has those that it sent.
  void note_restart(MemberId member);

  /// Returns the newest link state of `author`, or null if there is none.
  const LinkState* of(MemberId author) const;
  const LinkState* own() const { return of(self_); }

  Stamp stamp() const { return stamp_; }

  /// Returns a hash that is equal in two members that hold the same link states.
  std::uint64_t digest() const { return digest_; }

  /// Returns the link states stored after `since` that did not come from `peer`, or as many as fit
  /// a packet.
  Changes changes_for(MemberId peer, Stamp since) const;

  /// Recomputes what reaches(), first_step(), routed_via() and is_gone() return, if the table has
  /// changed.
  void compute_routes();

  /// Returns whether there is a route to `member`, direct or relayed. A member reaches itself.
  bool reaches(MemberId member) const { return first_step_[member].has_value(); }

  /// Returns the first member on a shortest route to `member`. With no known route it returns
  /// `member` itself, since the direct link is worth a try.
  MemberId first_step(MemberId member) const { return first_step_[member].value_or(member); }

  /// Returns the members whose packets are relayed through `neighbour` first.
  const std::vector<MemberId>& routed_via(MemberId neighbour) const {
    return routed_via_[neighbour];
  }

  /// Returns whether a reachable member reports that `participant`, in this incarnation or a later
  /// one, has hung up on it.
  bool is_gone(Participant participant) const {
    return gone_[participant.member_id] >= std::optional(participant.incarnation);
  }

  /// Returns whether the link state of `author` lists `other` as heard directly.
  bool says_it_hears(MemberId author, MemberId other) const;

 private:
  struct Entry {
    std::optional<LinkState> link_state;
    Stamp stamp = 0;
    MemberId source = 0;
  };

  void discard(MemberId author);

  MemberId self_;
  std::vector<Entry> entries_;
  Stamp stamp_ = 0;
  Stamp routes_stamp_ = 0;
  std::uint64_t digest_ = 0;
  std::vector<std::optional<MemberId>> first_step_;
  std::vector<std::vector<MemberId>> routed_via_;
  std::vector<std::optional<Incarnation>> gone_;
};

}  // namespace covey::net
