#include "common/net/session.h"

#include "common/base/errors.h"

namespace covey::net {

bool Session::is_open(const Node& node) const {
  return node.membership().is_in(epoch_.id) && !node.withdrawal_reason() &&
         (scope_ == SessionScope::kWholeEpoch || !node.is_team_live());
}

void Session::require_open(const Node& node) const {
  if (!is_open(node)) throw Stopped("The team changed.");
}

bool Session::is_over() const {
  return host_.wait([&](const Node& node) { return !is_open(node); }, Seconds::zero());
}

void Session::send(MemberId to, Channel channel, Message message) {
  host_.act([&](Node& node, Seconds now) {
    if (is_open(node)) node.send(id_in_team(to), channel, std::move(message), now);
  });
}

std::optional<Message> Session::receive(MemberId from, Channel channel, Seconds timeout) {
  const MemberId sender = id_in_team(from);
  host_.wait([&](const Node& node) { return node.has_mail(sender, channel) || !is_open(node); },
             timeout);
  std::optional<Message> message;
  host_.act([&](Node& node, Seconds now) {
    require_open(node);
    node.expect(sender, now);
    message = node.mailbox().take(sender, channel, Seconds::zero());
  });
  return message;
}

void Session::publish(MemberId to, Topic topic, Message message) {
  check_publishable(topic, message);
  host_.act([&](Node& node, Seconds now) {
    if (is_open(node)) node.publish(id_in_team(to), topic, std::move(message), now);
  });
}

std::optional<Message> Session::take_newest(MemberId from, Topic topic) {
  std::optional<Message> value;
  host_.act([&](Node& node, Seconds /*now*/) {
    require_open(node);
    value = node.mailbox().take_newest(id_in_team(from), topic);
  });
  return value;
}

void Session::set_phase(std::string_view phase) {
  host_.act([&](Node& node, Seconds /*now*/) { node.ledger().set_phase(phase); });
}

Traffic Session::traffic() const {
  Traffic traffic;
  host_.act([&](Node& node, Seconds /*now*/) { traffic = node.ledger().traffic(); });
  std::erase_if(traffic.rows,
                [&](const TrafficRow& row) { return epoch_.participant(row.peer) == nullptr; });
  for (TrafficRow& row : traffic.rows) {
    row.peer = static_cast<MemberId>(epoch_.participant(row.peer) - epoch_.participants.data());
  }
  return traffic;
}

}  // namespace covey::net
