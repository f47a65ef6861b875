#include "common/team/team.h"

#include <algorithm>
#include <utility>

#include "common/base/log.h"

namespace covey {
namespace {

constexpr net::Seconds kStopCheckInterval{0.05};
constexpr int kChecksPerNotice = 200;
constexpr std::chrono::seconds kLongGrace{30};

}  // namespace

Team::Team(const Roster& roster, MemberId id, net::Transport& transport, const StopSource& stop)
    : roster_(roster), member_id_(id), transport_(transport), stop_(stop) {}

void Team::send(MemberId neighbour, std::string payload) {
  post(neighbour, net::Channel::kNeighbour, std::move(payload));
}

std::string Team::receive(MemberId neighbour) { return await(neighbour, net::Channel::kNeighbour); }

std::optional<std::string> Team::try_receive(MemberId neighbour) {
  return next(neighbour, net::Channel::kNeighbour, net::Seconds::zero());
}

void Team::publish(MemberId neighbour, std::uint32_t topic, std::string payload) {
  transport_.publish(neighbour, topic, stamp(neighbour, std::move(payload)));
}

std::optional<std::string> Team::take_newest(MemberId neighbour, std::uint32_t topic) {
  std::optional<net::Message> value = transport_.take_newest(neighbour, topic);
  if (!value) return std::nullopt;
  return open(std::move(*value));
}

void Team::tell_hub(std::string request) {
  post(roster_.hub(), net::Channel::kToHub, std::move(request));
}

std::string Team::ask_hub(std::string request) {
  tell_hub(std::move(request));
  return await(roster_.hub(), net::Channel::kFromHub);
}

std::vector<std::string> Team::gather() {
  std::vector<std::string> requests;
  requests.reserve(roster_.size());
  for (MemberId agent = 0; agent < roster_.size(); ++agent) {
    requests.push_back(await(agent, net::Channel::kToHub));
  }
  return requests;
}

void Team::scatter(std::vector<std::string> replies) {
  for (MemberId agent = 0; agent < roster_.size(); ++agent) {
    post(agent, net::Channel::kFromHub, std::move(replies.at(agent)));
  }
}

net::Message Team::stamp(MemberId to, std::string payload) const {
  return {to == member_id_ ? hops_ : hops_ + 1, std::move(payload)};
}

std::string Team::open(net::Message message) {
  hops_ = std::max(hops_, message.hops);
  return std::move(message.payload);
}

std::optional<std::string> Team::next(MemberId from, net::Channel channel, net::Seconds timeout) {
  std::optional<net::Message> message = transport_.receive(from, channel, timeout);
  if (!message) return std::nullopt;
  return open(std::move(*message));
}

void Team::post(MemberId to, net::Channel channel, std::string payload) {
  transport_.send(to, channel, stamp(to, std::move(payload)));
}

bool Team::is_overdue() const {
  return stop_.overdue(waiting_ == Waiting::kNormal ? std::chrono::seconds::zero() : kLongGrace);
}

std::string Team::await(MemberId from, net::Channel channel) {
  for (int checks = 1;; ++checks) {
    if (std::optional<std::string> payload = next(from, channel, kStopCheckInterval)) {
      return std::move(*payload);
    }
    if (is_overdue()) throw Stopped(stop_.reason().value_or(""));
    if (checks % kChecksPerNotice == 0 && from != member_id_ && waiting_ != Waiting::kIdle) {
      log_info("{} has waited {:.0f} s for {}", roster_.name(member_id_),
               checks * kStopCheckInterval.count(), roster_.name(from));
    }
  }
}

}  // namespace covey
