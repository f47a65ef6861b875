#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "common/net/session.h"

namespace covey {

/// The Transport for one of the many updates that a live team runs within an epoch. It ends each
/// message with the low byte of the update's number, and discards messages left over from earlier
/// updates.
class UpdateTransport final : public net::Transport {
 public:
  UpdateTransport(net::Session& session, std::uint32_t update)
      : session_(session), mark_(static_cast<char>(update)) {}

  void send(MemberId to, net::Channel channel, net::Message message) override {
    message.payload += mark_;
    session_.send(to, channel, std::move(message));
  }

  std::optional<net::Message> receive(MemberId from, net::Channel channel,
                                      net::Seconds timeout) override {
    std::optional<net::Message> message = session_.receive(from, channel, timeout);
    while (message && !unmark(*message)) message = session_.receive(from, channel, timeout);
    return message;
  }

  void publish(MemberId to, net::Topic topic, net::Message message) override {
    message.payload += mark_;
    session_.publish(to, topic, std::move(message));
  }

  std::optional<net::Message> take_newest(MemberId from, net::Topic topic) override {
    std::optional<net::Message> value = session_.take_newest(from, topic);
    return value && unmark(*value) ? value : std::nullopt;
  }

  void set_phase(std::string_view phase) override { session_.set_phase(phase); }
  net::Traffic traffic() const override { return session_.traffic(); }

 private:
  bool unmark(net::Message& message) const {
    if (!message.payload.ends_with(mark_)) return false;
    message.payload.pop_back();
    return true;
  }

  net::Session& session_;
  char mark_;
};

}  // namespace covey
