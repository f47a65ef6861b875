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
#include "common/net/link.h"
#include "common/net/mailbox.h"
#include "common/net/membership/config_mismatches.h"
#include "common/net/membership/membership.h"

namespace covey::net {

struct NodeOptions {
  /// The names of all members, by member id.
  std::vector<std::string> names;
  Participant self{.incarnation = 1};
  /// Identifies the team. Packets from another team that has reused a port are rejected.
  std::uint64_t team_id = 0;
  SharedConfig config;
  /// The emulated conditions for every packet that this member sends. If `links` is given, they are
  /// instead those of the team's slowest link, which the timeouts allow for.
  Conditions conditions;
  /// The emulated conditions towards each peer, by member id. Empty if all links are alike.
  std::vector<Conditions> links;
  std::uint64_t seed = 0;
  Timeouts timeouts;
  RestoredState restored;
  /// Whether the ledger adds CURVE's overhead to each packet. The node itself encrypts nothing.
  bool is_encrypted = false;

  const Conditions& conditions_to(MemberId peer) const {
    return peer < links.size() ? links[peer] : conditions;
  }
};

/// One member's whole protocol, from messages down to packets: membership, delivery within each
/// epoch, and relaying for members with no direct link. It does no I/O and has no clock.
///
/// After any call, poll() each peer of take_peers_to_poll() until it returns nullopt, and again at
/// its deadline(). Call review() at review_time().
class Node {
 public:
  Node(NodeOptions options, Seconds now);

  const Membership& membership() const { return membership_; }
  Membership& membership() { return membership_; }
  const Ledger& ledger() const { return ledger_; }
  Ledger& ledger() { return ledger_; }
  const std::string& name(MemberId member_id) const { return options_.names[member_id]; }

  /// Returns why this member must leave the team, or nullopt. It must once the peers with another
  /// configuration are at least as many as the members that share its own.
  const std::optional<std::string>& withdrawal_reason() const { return withdrawal_reason_; }

  /// Returns whether a message has come on Channel::kLive, which shows that some member's input is
  /// still growing.
  bool is_team_live() const { return is_team_live_; }

  /// Returns the messages for the user that have arisen since the last call.
  std::vector<std::string> take_notices();

  // Calls from the member. They apply to its current epoch, so it must be in one.

  void send(MemberId to, Channel channel, Message message, Seconds now);
  void publish(MemberId to, Topic topic, Message message, Seconds now);
  /// Declares that this member waits for `from`, so that the peer's silence is noticed.
  void expect(MemberId from, Seconds now);
  Mailbox& mailbox();
  bool has_mail(MemberId from, Channel channel) const;

  // Calls from the host, which owns the sockets and the clock.

  Greeting greeting(MemberId to) const;
  void receive(const Greeting& greeting, std::string_view packet, Seconds now);
  /// Returns the next packet to write to the socket of `peer`, or nullopt if none is due.
  std::optional<std::string> poll(MemberId peer, Seconds now);
  /// Returns when poll() may next have a packet for `peer`, or kForever.
  Seconds deadline(MemberId peer) const;
  std::set<MemberId> take_peers_to_poll() { return std::exchange(peers_to_poll_, {}); }

  void review(Seconds now);
  Seconds review_time() const { return membership_.review_time(); }

 private:
  /// The state that is discarded when an epoch ends.
  struct EpochState {
    EpochState(EpochId id, MemberId members) : epoch(id), mailbox(members) {}

    EpochId epoch;
    Mailbox mailbox;
    std::map<MemberId, Conversation> conversations;
  };

  MemberId size() const { return static_cast<MemberId>(options_.names.size()); }
  MemberId member_id() const { return options_.self.member_id; }
  bool is_epoch_state_current() const {
    return epoch_state_ && membership_.is_in(epoch_state_->epoch);
  }
  EpochState& epoch_state();
  Conversation& conversation(MemberId peer, Seconds now);
  Link& link(MemberId peer);

  void refuse(const Greeting& greeting, std::string_view packet, Seconds now);
  bool open(MemberId from, Envelope envelope, Seconds now);
  bool relay(Relayed relayed, Seconds now);
  bool deliver(MemberId from, Envelope envelope, Seconds now);
  std::optional<Packet> next_packet(MemberId peer, Seconds now);
  std::optional<Packet> next_conversation_packet(MemberId to, MemberId first_step, Seconds now);

  NodeOptions options_;
  Ledger ledger_;
  Membership membership_;
  ConfigMismatches mismatches_;
  std::optional<std::string> withdrawal_reason_;
  std::vector<std::string> notices_;
  bool has_named_other_team_ = false;
  bool is_team_live_ = false;
  std::map<MemberId, Link> links_;
  std::unique_ptr<EpochState> epoch_state_;
  /// The peers whose deadline() may have moved earlier since take_peers_to_poll().
  std::set<MemberId> peers_to_poll_;
};

}  // namespace covey::net
