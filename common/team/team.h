#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/net/transport.h"
#include "common/team/roster.h"
#include "common/team/stop.h"

namespace covey {

/// How a thread waits for its team.
enum class Waiting : std::uint8_t {
  kNormal,
  /// After a stop request it waits 30 s longer: for an agent that has no estimate without the
  /// others.
  kPatient,
  /// As kPatient, and long waits are not logged: for a hub that is idle while the agents work among
  /// themselves.
  kIdle,
};

/// The team as one thread of a method sees it: calls that block until the others have done their
/// part. An agent and the hub each have their own, even when they share a process and a transport.
///
/// Every wait throws Stopped once the stop source is overdue or the epoch is over, and logs whom it
/// waits for if it lasts.
class Team {
 public:
  static constexpr std::size_t kMaxPublishedBytes = net::kMaxPublishedBytes;

  /// `rank` is that of the process. The references must outlive the object.
  Team(const Roster& roster, MemberId member_id, net::Transport& transport, const StopSource& stop);

  const Roster& roster() const { return roster_; }
  MemberId member_id() const { return member_id_; }
  const StopSource& stop() const { return stop_; }
  net::Transport& transport() const { return transport_; }

  /// The longest chain of messages that this thread has waited on.
  std::uint32_t hops() const { return hops_; }

  /// Agent to agent. Sending early and receiving late lets an exchange overlap other waits.
  void send(MemberId neighbour, std::string payload);
  std::string receive(MemberId neighbour);

  /// As receive(), but never waits.
  std::optional<std::string> try_receive(MemberId neighbour);

  /// Agent to agent, for data of which only the newest matters. A value is sent at most once: it
  /// may be lost, or replaced by the topic's next while the link is busy. Never waits. The topic is
  /// below net::kMaxTopics, and the payload at most kMaxPublishedBytes.
  void publish(MemberId neighbour, std::uint32_t topic, std::string payload);

  /// The newest value to have arrived since the last call, and never one older than
  /// that call's. Never waits.
  std::optional<std::string> take_newest(MemberId neighbour, std::uint32_t topic);

  /// An agent's side of one round with the hub.
  std::string ask_hub(std::string request);

  /// A request that needs no reply.
  void tell_hub(std::string request);

  /// The hub's side of a round: one request from each agent and one reply to each, by rank.
  std::vector<std::string> gather();
  void scatter(std::vector<std::string> replies);

  void set_waiting(Waiting waiting) { waiting_ = waiting; }

  /// Whether a stop has made waiting no longer worth it.
  bool is_overdue() const;

 private:
  net::Message stamp(MemberId to, std::string payload) const;
  std::string open(net::Message message);
  std::optional<std::string> next(MemberId from, net::Channel channel, net::Seconds timeout);
  void post(MemberId to, net::Channel channel, std::string payload);
  std::string await(MemberId from, net::Channel channel);

  const Roster& roster_;
  MemberId member_id_;
  net::Transport& transport_;
  const StopSource& stop_;
  std::uint32_t hops_ = 0;
  Waiting waiting_ = Waiting::kNormal;
};

}  // namespace covey
