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
#include "common/net/relay_queues.h"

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
  const Timing& timing() const { return timing_; }
  MemberId size() const { return static_cast<MemberId>(options_.names.size()); }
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

  // Calls from the host and its transports, which own the sockets and the clock.

  Greeting greeting(MemberId to) const;
  /// Returns a new link to `peer`, with this member's emulated conditions and ledger.
  Link make_link(MemberId peer, Framing framing);
  /// Returns whether this member has, or will have, anything to send to `peer` directly.
  bool needs_link_to(MemberId peer) const;

  /// Returns whether the greeting is that of another member of this team. If not, counts it as
  /// rejected.
  bool admit_caller(const Greeting& greeting);
  /// Counts a caller at `host` that is refused for `reason`, and tells the user at a bounded rate.
  void refuse_caller(std::string_view host, std::string_view reason, Seconds now);
  void notify(std::string notice) { notices_.push_back(std::move(notice)); }

  void receive(const Greeting& greeting, std::string_view packet, Seconds now);
  /// Counts bytes that have arrived, if they are from a member that this one works with.
  void count_received(const Greeting& greeting, std::size_t bytes);
  /// Records a sign of life that was no packet, such as a part of one.
  void note_heard(const Greeting& greeting, Seconds now);

  /// Returns the next packet for the link to `peer`, or nullopt if none is due.
  std::optional<Packet> poll(MemberId peer, Seconds now, const Capacity& capacity);
  /// Returns when poll() may next have a packet for `peer`, or kForever.
  Seconds deadline(MemberId peer, Seconds value_time) const;
  /// Returns the time that `peer` takes to acknowledge a message, or nullopt if it is unknown.
  std::optional<Seconds> round_trip_to(MemberId peer) const;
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

  MemberId member_id() const { return options_.self.member_id; }
  bool is_epoch_state_current() const {
    return epoch_state_ && membership_.is_in(epoch_state_->epoch);
  }
  EpochState& epoch_state();
  Conversation& conversation(MemberId peer, Seconds now);

  bool is_teammate(const Greeting& greeting) const;
  bool is_valid_here(const Greeting& greeting) const;
  void refuse(const Greeting& greeting, std::string_view packet, Seconds now);
  bool open(MemberId from, Envelope envelope, Seconds now);
  bool relay(Relayed relayed, Seconds now);
  bool deliver(MemberId from, Envelope envelope, Seconds now);
  std::optional<Packet> next_conversation_packet(MemberId to, MemberId first_step, Seconds now,
                                                 const Capacity& capacity);

  NodeOptions options_;
  Timing timing_;
  Ledger ledger_;
  Membership membership_;
  ConfigMismatches mismatches_;
  std::optional<std::string> withdrawal_reason_;
  std::vector<std::string> notices_;
  bool has_named_other_team_ = false;
  bool is_team_live_ = false;
  /// When a refused caller is next worth a notice, and the wait after that.
  Seconds next_refusal_notice_{0};
  Seconds refusal_notice_gap_{10};
  RelayQueues relay_queues_;
  std::unique_ptr<EpochState> epoch_state_;
  /// The peers whose deadline() may have moved earlier since take_peers_to_poll().
  std::set<MemberId> peers_to_poll_;
};

}  // namespace covey::net
