#pragma once

#include <span>
#include <type_traits>
#include <vector>

#include "common/team/team.h"
#include "common/wire/message.h"

namespace covey {

/// Returns a pointer to `field` in each of `messages`.
template <typename Message, typename Part>
std::vector<const Part*> parts(std::type_identity_t<std::span<const Message* const>> messages,
                               const Part& (Message::*field)() const) {
  std::vector<const Part*> result;
  result.reserve(messages.size());
  for (const Message* message : messages) result.push_back(&(message->*field)());
  return result;
}

/// Calls `body` with each agent's member id, and names the agent in any ProtocolError.
template <typename Body>
void for_each_agent(const Roster& roster, Body body) {
  for (MemberId agent = 0; agent < roster.size(); ++agent) {
    wire::from_peer(roster.name(agent), [&] { body(agent); });
  }
}

}  // namespace covey
