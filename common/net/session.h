#pragma once

#include <cstdint>
#include <utility>

#include "common/net/host.h"
#include "common/net/transport.h"

namespace covey::net {

enum class Lasts : std::uint8_t {
  kTheEpoch,
  kUntilNews,  ///< It is also over once the team turns out to be live.
};

/// The transport of one epoch. Its ranks number that epoch's members from 0, so to a method they
/// are a whole team. Once the epoch is over, what is sent is discarded.
class Session final : public Transport {
 public:
  /// The host must outlive the object.
  Session(Host& host, Epoch epoch, Lasts lasts = Lasts::kTheEpoch)
      : host_(host), epoch_(std::move(epoch)), lasts_(lasts) {}

  void send(Rank to, Channel channel, Message message) override;
  std::optional<Message> receive(Rank from, Channel channel, Seconds patience) override;
  void publish(Rank to, Topic topic, Message message) override;
  std::optional<Message> take_newest(Rank from, Topic topic) override;
  void set_phase(std::string_view phase) override;

  /// With this epoch's members, in earlier epochs too.
  Traffic traffic() const override;

  bool is_over() const;

 private:
  Rank in_team(Rank rank) const { return epoch_.seats.at(rank).rank; }
  bool is_open(const Node& node) const;
  void require_open(const Node& node) const;

  Host& host_;
  Epoch epoch_;
  Lasts lasts_;
};

}  // namespace covey::net
