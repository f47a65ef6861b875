#pragma once

#include <cstdint>
#include <optional>

#include "common/net/membership/link_state_table.h"
#include "common/net/membership/timing.h"

namespace covey::net {

/// Keeps one contact's link-state table up to date with this member's. The contact confirms the
/// changes that it has received. A few unconfirmed changes go in every heartbeat, but a large batch
/// must be confirmed before the next is sent. A slow contact therefore gets fewer batches, with
/// only the newest link states in them, and no queue grows.
class LinkStateExchange {
 public:
  void read(const Heartbeat& heartbeat);

  /// Returns whether there are changes, or a confirmation, to send without waiting to be asked.
  bool has_news(const LinkStateTable& table) const;
  /// Returns whether the contact may lack some of the table.
  bool is_behind(const LinkStateTable& table) const;

  /// Adds the confirmation and the changes that are due to `heartbeat`, and records them as sent.
  void write(Heartbeat& heartbeat, const LinkStateTable& table, MemberId peer, const Timing& timing,
             Seconds now);

  /// Returns the digest of its table that the contact last reported, or nullopt.
  std::optional<std::uint64_t> peer_digest() const { return peer_digest_; }

 private:
  using Stamp = LinkStateTable::Stamp;

  bool awaits_batch() const { return confirmed_ < batch_through_; }

  /// How far the changes of this member's table have been sent, and confirmed.
  Stamp sent_ = 0;
  Stamp confirmed_ = 0;
  /// How far the changes of the contact's table have been received.
  Stamp received_ = 0;
  bool owes_confirmation_ = false;
  std::optional<std::uint64_t> peer_digest_;

  /// The last large batch is sent again if it is unconfirmed after `batch_timeout_`, and a
  /// heartbeat has come since.
  Stamp batch_through_ = 0;
  Seconds batch_sent_{0};
  Seconds batch_timeout_{0};
  bool has_read_since_batch_ = false;
};

}  // namespace covey::net
