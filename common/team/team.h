#pragma once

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
  /// After a stop request, waits 30 s longer than normal. For an agent that has no estimate without
  /// the others.
  kPatient,
  /// Waits as kPatient does, but does not log long waits. For a hub that is idle while the agents
  /// work among themselves.
  kIdle,
};

/// The messaging interface through which one thread of a method talks to its team. An agent and the
/// hub each have their own, even when they share a process and a transport.
///
/// A call that waits throws Stopped once a stop's grace period or the epoch is over. A long wait is
/// logged, with the member waited for.
class Team {
 public:
  /// `member_id` is this process's id in `roster`. The references must outlive the object.
  Team(const Roster& roster, MemberId member_id, net::Transport& transport, const StopSource& stop);

  const Roster& roster() const { return roster_; }
  MemberId member_id() const { return member_id_; }
  const StopSource& stop() const { return stop_; }
  net::Transport& transport() const { return transport_; }

  /// Returns the length of the longest chain of messages that this thread has waited on.
  std::uint32_t hops() const { return hops_; }

  /// Sends a message to another agent, reliably and in order. Sending early and receiving late lets
  /// an exchange overlap other waits.
  void send(MemberId neighbour, std::string payload);
  /// Waits for the next message that `neighbour` sent with send(), and returns it.
  std::string receive(MemberId neighbour);

  /// Returns the next message from `neighbour`, or nullopt if none has arrived. Never waits.
  std::optional<std::string> try_receive(MemberId neighbour);

  /// Sends another agent a value of which only the newest matters. It is sent at most once: it may
  /// be lost, or replaced by the topic's next while the link is busy. Never waits. `topic` must be
  /// below net::kMaxTopics, and `payload` at most net::kMaxPublishedBytes.
  void publish(MemberId neighbour, std::uint32_t topic, std::string payload);

  /// Returns the newest value that `neighbour` has published on `topic`, or nullopt if none newer
  /// than the last one returned has arrived. Never waits.
  std::optional<std::string> take_newest(MemberId neighbour, std::uint32_t topic);

  /// Sends the hub a request and waits for its reply: an agent's side of one round.
  std::string ask_hub(std::string request);

  /// Sends the hub a request that needs no reply.
  void tell_hub(std::string request);

  /// Waits, as the hub, for one request from each agent, and returns them by member id.
  std::vector<std::string> gather();
  /// Sends, as the hub, one reply to each agent. `replies` is indexed by member id.
  void scatter(std::vector<std::string> replies);

  void set_waiting(Waiting waiting) { waiting_ = waiting; }

  /// Returns whether a stop was requested and its grace period is over, so that waits should end.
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
