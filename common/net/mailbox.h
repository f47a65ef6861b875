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

/// What has arrived and waits to be read: messages by sender and channel, and the newest value by
/// sender and topic. Thread-safe.
class Mailbox {
 public:
  explicit Mailbox(Rank senders) : backlog_(senders) {}

  void put(Rank from, Channel channel, Message message);
  std::optional<Message> take(Rank from, Channel channel, Seconds patience);
  bool has(Rank from, Channel channel) const;

  /// Replaces the topic's unread value, if it has one.
  void put_newest(Rank from, Topic topic, Message message);
  std::optional<Message> take_newest(Rank from, Topic topic);

  /// The bytes of memory held by that sender's unread messages.
  std::size_t backlog(Rank from) const;

 private:
  /// Each has its own condition, so that a message wakes only the thread that waits for it.
  struct Queue {
    std::deque<Message> messages;
    std::condition_variable filled;
  };

  mutable std::mutex mutex_;
  std::map<std::pair<Rank, Channel>, Queue> queues_;
  std::map<std::pair<Rank, Topic>, std::optional<Message>> newest_;
  std::vector<std::size_t> backlog_;
};

}  // namespace covey::net
