#include "common/net/dissent.h"

#include <fmt/core.h>

namespace covey::net {

bool Dissent::admits(const Greeting& greeting) {
  if (greeting.version != kProtocolVersion || greeting.terms != terms_.digest()) return false;
  dissenters_.erase(greeting.from);
  return true;
}

std::optional<std::string> Dissent::refuse(const Greeting& greeting, std::string_view packet,
                                           Seconds now) {
  Dissenter& dissenter = dissenters_[greeting.from];
  dissenter.has_called = true;
  dissenter.heard = now;
  if (dissenter.difference) return std::nullopt;
  dissenter.since = now;
  if (greeting.version != kProtocolVersion) {
    dissenter.difference = fmt::format("the protocol version is {} there and {} here",
                                       greeting.version, kProtocolVersion);
  } else if (const std::optional<Envelope> envelope = decode_envelope(packet);
             envelope && envelope->terms) {
    dissenter.difference = terms_.difference(*envelope->terms);
  }
  return dissenter.difference;
}

Seconds Dissent::reply_time(Rank peer) const {
  const auto found = dissenters_.find(peer);
  if (found == dissenters_.end() || !found->second.has_called) return kForever;
  return found->second.replied + timing_.moment();
}

std::string Dissent::reply(Rank peer, Seconds now) {
  Dissenter& dissenter = dissenters_.at(peer);
  dissenter.replied = now;
  dissenter.has_called = false;
  return encode(Envelope{.terms = terms_.encoded()});
}

std::optional<Dissent::Difference> Dissent::outweighs(Rank agreeing, Seconds now) {
  std::erase_if(dissenters_,
                [&](const auto& entry) { return now - entry.second.heard > timing_.suspicion; });
  if (dissenters_.size() < agreeing) return std::nullopt;
  const Seconds wait = dissenters_.size() > agreeing ? timing_.suspicion / 2 : timing_.patience;
  for (const auto& [peer, dissenter] : dissenters_) {
    if (dissenter.difference && now - dissenter.since >= wait)
      return Difference{peer, *dissenter.difference};
  }
  return std::nullopt;
}

}  // namespace covey::net
