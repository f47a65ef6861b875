#include "common/net/newest.h"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace covey::net {

void Publisher::put(Topic topic, Message message, Phase phase) {
  const bool is_new = unsent_.insert_or_assign(topic, Unsent{std::move(message), phase}).second;
  if (is_new) turns_.push_back(topic);
}

std::optional<Packet> Publisher::next() {
  if (idle()) return std::nullopt;
  const Topic topic = turns_.front();
  turns_.pop_front();
  auto [message, phase] = std::move(unsent_.extract(topic).mapped());
  const Envelope envelope{.value = Value{++last_serial_, topic, std::move(message)}};
  return Packet{.bytes = encode(envelope), .phase = phase, .is_expendable = true};
}

bool Subscriber::admit(const Value& value) {
  std::uint64_t& newest = newest_serial_[value.topic];
  if (value.serial <= newest) return false;
  newest = value.serial;
  return true;
}

void check_publishable(Topic topic, const Message& message) {
  if (topic >= kMaxTopics) {
    throw std::out_of_range(fmt::format("topic {} is not below {}", topic, kMaxTopics));
  }
  if (message.payload.size() > kMaxPublishedBytes) {
    throw std::length_error(fmt::format("a published value of {} bytes exceeds the limit of {}",
                                        message.payload.size(), kMaxPublishedBytes));
  }
}

}  // namespace covey::net
