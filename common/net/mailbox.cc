#include "common/net/mailbox.h"

#include <algorithm>

namespace covey::net {
namespace {

std::size_t footprint(const Message& message) { return sizeof(message) + message.payload.size(); }

}  // namespace

void Mailbox::put(MemberId from, Channel channel, Message message) {
  std::unique_lock lock(mutex_);
  backlog_.at(from) += footprint(message);
  Queue& queue = queues_[{from, channel}];
  queue.messages.push_back(std::move(message));
  lock.unlock();
  queue.filled.notify_one();
}

std::optional<Message> Mailbox::take(MemberId from, Channel channel, Seconds timeout) {
  std::unique_lock lock(mutex_);
  Queue& queue = queues_[{from, channel}];
  const auto is_filled = [&] { return !queue.messages.empty(); };
  // Even a wait of no length would enter the kernel.
  if (timeout > Seconds::zero())
    queue.filled.wait_for(lock, std::min(timeout, kForever), is_filled);
  if (!is_filled()) return std::nullopt;
  Message message = std::move(queue.messages.front());
  queue.messages.pop_front();
  backlog_[from] -= footprint(message);
  return message;
}

bool Mailbox::has(MemberId from, Channel channel) const {
  const std::scoped_lock lock(mutex_);
  const auto queue = queues_.find({from, channel});
  return queue != queues_.end() && !queue->second.messages.empty();
}

void Mailbox::put_newest(MemberId from, Topic topic, Message message) {
  const std::scoped_lock lock(mutex_);
  newest_[{from, topic}] = std::move(message);
}

std::optional<Message> Mailbox::take_newest(MemberId from, Topic topic) {
  const std::scoped_lock lock(mutex_);
  return std::exchange(newest_[{from, topic}], std::nullopt);
}

std::size_t Mailbox::backlog(MemberId from) const {
  const std::scoped_lock lock(mutex_);
  return backlog_.at(from);
}

}  // namespace covey::net
