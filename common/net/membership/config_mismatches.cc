#include "common/net/membership/config_mismatches.h"

#include <fmt/format.h>

namespace covey::net {

bool ConfigMismatches::admits(const Greeting& greeting) {
  if (greeting.version != kProtocolVersion || greeting.config != config_.digest()) return false;
  mismatches_.erase(greeting.from);
  return true;
}

std::optional<std::string> ConfigMismatches::refuse(const Greeting& greeting,
                                                    std::string_view packet, Seconds now) {
  Mismatch& mismatch = mismatches_[greeting.from];
  mismatch.is_reply_due = true;
  mismatch.heard = now;
  if (mismatch.difference) return std::nullopt;
  mismatch.since = now;
  if (greeting.version != kProtocolVersion) {
    mismatch.difference = fmt::format("the protocol version is {} there and {} here",
                                      greeting.version, kProtocolVersion);
  } else if (const std::optional<Envelope> envelope = decode_envelope(packet);
             envelope && envelope->config) {
    mismatch.difference = config_.difference(*envelope->config);
  }
  return mismatch.difference;
}

Seconds ConfigMismatches::reply_time(MemberId peer) const {
  const auto found = mismatches_.find(peer);
  if (found == mismatches_.end() || !found->second.is_reply_due) return kForever;
  return found->second.replied + timing_.response_time();
}

std::string ConfigMismatches::reply(MemberId peer, Seconds now) {
  Mismatch& mismatch = mismatches_.at(peer);
  mismatch.replied = now;
  mismatch.is_reply_due = false;
  return encode(Envelope{.config = config_.encoded()});
}

std::optional<ConfigMismatches::Difference> ConfigMismatches::reason_to_withdraw(MemberId agreeing,
                                                                                 Seconds now) {
  std::erase_if(mismatches_, [&](const auto& entry) {
    return now - entry.second.heard > timing_.silence_timeout;
  });
  if (mismatches_.size() < agreeing) return std::nullopt;
  const Seconds wait =
      mismatches_.size() > agreeing ? timing_.silence_timeout / 2 : timing_.patience;
  for (const auto& [peer, mismatch] : mismatches_) {
    if (mismatch.difference && now - mismatch.since >= wait)
      return Difference{peer, *mismatch.difference};
  }
  return std::nullopt;
}

}  // namespace covey::net
