#pragma once

#include <span>
#include <type_traits>
#include <vector>

namespace covey {

/// The same field of every agent's message.
template <typename Message, typename Part>
std::vector<const Part*> parts(std::type_identity_t<std::span<const Message* const>> messages,
                               const Part& (Message::*field)() const) {
  std::vector<const Part*> result;
  result.reserve(messages.size());
  for (const Message* message : messages) result.push_back(&(message->*field)());
  return result;
}

}  // namespace covey
