#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/envelope.h"
#include "common/net/membership/shared_config.h"
#include "common/net/membership/timing.h"

namespace covey::net {

/// Tracks the peers that this member refuses to work with, because their protocol version or shared
/// configuration differs from its own, and decides when this member should withdraw.
class ConfigMismatches {
 public:
  ConfigMismatches(SharedConfig config, const Timing& timing)
      : config_(std::move(config)), timing_(timing) {}

  /// Returns whether the greeting's version and configuration digest match this member's. If they
  /// do, forgets any earlier mismatch with the sender.
  bool admits(const Greeting& greeting);

  /// Records a packet whose greeting was not admitted. Returns a description of the mismatch when
  /// it first becomes known, and otherwise nullopt.
  std::optional<std::string> refuse(const Greeting& greeting, std::string_view packet, Seconds now);

  /// Returns when `peer` should be sent this member's configuration, so that it can describe the
  /// mismatch too, or kForever.
  Seconds reply_time(MemberId peer) const;
  /// Returns the packet that is due at reply_time(), and records it as sent.
  std::string reply(MemberId peer, Seconds now);

  struct Difference {
    MemberId peer;
    std::string text;
  };

  /// Returns one of the mismatches if this member should withdraw: the mismatched peers that are
  /// still sending outnumber the `agreeing` members (this one included), or have equalled them for
  /// as long as a late member is waited for.
  std::optional<Difference> reason_to_withdraw(MemberId agreeing, Seconds now);

  std::uint32_t digest() const { return config_.digest(); }

 private:
  struct Mismatch {
    std::optional<std::string> difference;
    Seconds since{0};
    Seconds heard{0};
    Seconds replied = -kForever;
    bool is_reply_due = false;
  };

  SharedConfig config_;
  Timing timing_;
  std::map<MemberId, Mismatch> mismatches_;
};

}  // namespace covey::net
