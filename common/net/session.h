#pragma once

#include <cstdint>
#include <utility>

#include "common/net/host.h"
#include "common/net/transport.h"

namespace covey::net {

/// How long a Session stays open.
enum class SessionScope : std::uint8_t {
  kWholeEpoch,
  kUntilLive,  ///< Closes early if some member's input turns out to be still growing.
};

/// The Transport of one epoch. It renumbers that epoch's participants from 0, so to a method they
/// are a whole team. Once the epoch is over, what is sent is discarded.
class Session final : public Transport {
 public:
  /// The host must outlive the object.
  Session(Host& host, Epoch epoch, SessionScope scope = SessionScope::kWholeEpoch)
      : host_(host), epoch_(std::move(epoch)), scope_(scope) {}

  void send(MemberId to, Channel channel, Message message) override;
  std::optional<Message> receive(MemberId from, Channel channel, Seconds timeout) override;
  void publish(MemberId to, Topic topic, Message message) override;
  std::optional<Message> take_newest(MemberId from, Topic topic) override;
  void set_phase(std::string_view phase) override;

  /// Returns the traffic with this epoch's participants, including that of earlier epochs.
  Traffic traffic() const override;

  bool is_over() const;

 private:
  /// Converts a member id within this epoch to the id within the whole team.
  MemberId id_in_team(MemberId member_id) const {
    return epoch_.participants.at(member_id).member_id;
  }
  bool is_open(const Node& node) const;
  void require_open(const Node& node) const;

  Host& host_;
  Epoch epoch_;
  SessionScope scope_;
};

}  // namespace covey::net
