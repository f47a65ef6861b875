#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "common/net/transport.h"

namespace covey::net {

/// Holds what has arrived until it is read: a queue of messages for each sender and channel, and
/// the newest published value for each sender and topic. Thread-safe.
class Mailbox {
 public:
  explicit Mailbox(MemberId senders) : backlog_(senders) {}

  void put(MemberId from, Channel channel, Message message);
  /// Removes and returns the oldest message, waiting up to `timeout` for one; nullopt if none came.
  std::optional<Message> take(MemberId from, Channel channel, Seconds timeout);
  bool has(MemberId from, Channel channel) const;

  /// Replaces the topic's unread value, if it has one.
  void put_newest(MemberId from, Topic topic, Message message);
  std::optional<Message> take_newest(MemberId from, Topic topic);

  /// Returns the bytes of memory held by the unread messages of `from`.
  std::size_t backlog(MemberId from) const;

 private:
  /// Each queue has its own condition variable, so that a message wakes only the thread that waits
  /// for it.
  struct Queue {
    std::deque<Message> messages;
    std::condition_variable filled;
  };

  mutable std::mutex mutex_;
  std::map<std::pair<MemberId, Channel>, Queue> queues_;
  std::map<std::pair<MemberId, Topic>, std::optional<Message>> newest_;
  std::vector<std::size_t> backlog_;
};

}  // namespace covey::net
