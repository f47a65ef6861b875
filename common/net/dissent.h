#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "common/net/envelope.h"
#include "common/net/terms.h"
#include "common/net/timing.h"

namespace covey::net {

/// The members that this one refuses to work with, because their protocol or their terms differ.
class Dissent {
 public:
  Dissent(Terms terms, const Timing& timing) : terms_(std::move(terms)), timing_(timing) {}

  /// Also forgets the sender's earlier dissent, if it now agrees.
  bool admits(const Greeting& greeting);

  /// Takes a packet whose greeting was not admitted. Returns the difference if that is news.
  std::optional<std::string> refuse(const Greeting& greeting, std::string_view packet, Seconds now);

  /// When the peer is due these terms, so that it can name the difference too; and their packet.
  Seconds reply_time(Rank peer) const;
  std::string reply(Rank peer, Seconds now);

  struct Difference {
    Rank peer;
    std::string text;
  };

  /// One of the differences, if this member should withdraw: those that still call with other terms
  /// outnumber the `agreeing`, or have matched them for as long as a late member is waited for.
  std::optional<Difference> outweighs(Rank agreeing, Seconds now);

  std::uint32_t digest() const { return terms_.digest(); }

 private:
  struct Dissenter {
    std::optional<std::string> difference;
    Seconds since{0};
    Seconds heard{0};
    Seconds replied = -kForever;
    bool has_called = false;
  };

  Terms terms_;
  Timing timing_;
  std::map<Rank, Dissenter> dissenters_;
};

}  // namespace covey::net
