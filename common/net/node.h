#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "common/net/conversation.h"
#include "common/net/dissent.h"
#include "common/net/link.h"
#include "common/net/mailbox.h"
#include "common/net/membership.h"

namespace covey::net {

struct NodeOptions {
  /// Of all members, by rank.
  std::vector<std::string> names;
  Seat self{.incarnation = 1};
  /// The same throughout a team. Packets from another team that has reused a port are rejected.
  std::uint64_t team_id = 0;
  Terms terms;
  /// Applied to every packet that this member sends. If the team's links differ, `links` has this
  /// member's by peer, and these are the slowest of anyone's, which the timeouts allow for.
  Conditions conditions;
  std::vector<Conditions> links;
  std::uint64_t seed = 0;
  Waits waits;
  Past past;
  /// Bears on the count of bytes.
  bool is_encrypted = false;

  const Conditions& conditions_to(Rank peer) const {
    return peer < links.size() ? links[peer] : conditions;
  }
};

/// One member's whole protocol, from messages down to packets: membership, delivery within each
/// epoch, and relaying for members with no direct link. It does no I/O and has no clock.
///
/// After any call, poll() each peer of take_stirred() until it has nothing, and again at its
/// deadline(). Call review() at review_time().
class Node {
 public:
  Node(NodeOptions options, Seconds now);

  const Membership& membership() const { return membership_; }
  Membership& membership() { return membership_; }
  const Ledger& ledger() const { return ledger_; }
  Ledger& ledger() { return ledger_; }
  const std::string& name(Rank rank) const { return options_.names[rank]; }

  /// Why this member must withdraw: at least as many differ from it as agree.
  const std::optional<std::string>& objection() const { return objection_; }

  /// Whether any news has come, which shows that some member's input is still growing.
  bool is_team_live() const { return is_team_live_; }

  /// Sentences for the user, since the last call.
  std::vector<std::string> take_notices();

  // For the member. Each is for the epoch that it is in.

  void send(Rank to, Channel channel, Message message, Seconds now);
  void publish(Rank to, Topic topic, Message message, Seconds now);
  /// The member needs that peer, and so will miss it.
  void expect(Rank from, Seconds now);
  Mailbox& mailbox();
  bool has_mail(Rank from, Channel channel) const;

  // For the wire.

  Greeting greeting(Rank to) const;
  void receive(const Greeting& greeting, std::string_view packet, Seconds now);
  std::optional<std::string> poll(Rank peer, Seconds now);
  Seconds deadline(Rank peer) const;
  std::set<Rank> take_stirred() { return std::exchange(stirred_, {}); }

  void review(Seconds now);
  Seconds review_time() const { return membership_.review_time(); }

 private:
  /// What ends with an epoch.
  struct Talks {
    Talks(EpochId id, Rank members) : epoch(id), mailbox(members) {}

    EpochId epoch;
    Mailbox mailbox;
    std::map<Rank, Conversation> conversations;
  };

  Rank size() const { return static_cast<Rank>(options_.names.size()); }
  Rank rank() const { return options_.self.rank; }
  bool are_talks_current() const { return talks_ && membership_.is_in(talks_->epoch); }
  Talks& talks();
  Conversation& conversation(Rank peer, Seconds now);
  Link& link(Rank peer);

  void refuse(const Greeting& greeting, std::string_view packet, Seconds now);
  bool open(Rank from, Envelope envelope, Seconds now);
  bool pass_on(Relayed relayed, Seconds now);
  bool deliver(Rank from, Envelope envelope, Seconds now);
  std::optional<Packet> next_packet(Rank peer, Seconds now);
  std::optional<Packet> next_words(Rank to, Rank first_step, Seconds now);

  NodeOptions options_;
  Ledger ledger_;
  Membership membership_;
  Dissent dissent_;
  std::optional<std::string> objection_;
  std::vector<std::string> notices_;
  bool has_named_other_team_ = false;
  bool is_team_live_ = false;
  std::map<Rank, Link> links_;
  std::unique_ptr<Talks> talks_;
  /// The peers that may have a packet due sooner than they had.
  std::set<Rank> stirred_;
};

}  // namespace covey::net
