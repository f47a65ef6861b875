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

Team::Team(const Roster& roster, Rank rank, net::Transport& transport, const StopSource& stop)
    : roster_(roster), rank_(rank), transport_(transport), stop_(stop) {}

void Team::send(Rank neighbour, std::string payload) {
  post(neighbour, net::Channel::kNeighbour, std::move(payload));
}

std::string Team::receive(Rank neighbour) { return await(neighbour, net::Channel::kNeighbour); }

std::optional<std::string> Team::try_receive(Rank neighbour) {
  return next(neighbour, net::Channel::kNeighbour, net::Seconds::zero());
}

void Team::publish(Rank neighbour, std::uint32_t topic, std::string payload) {
  transport_.publish(neighbour, topic, stamp(neighbour, std::move(payload)));
}

std::optional<std::string> Team::take_newest(Rank neighbour, std::uint32_t topic) {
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
  for (Rank agent = 0; agent < roster_.size(); ++agent) {
    requests.push_back(await(agent, net::Channel::kToHub));
  }
  return requests;
}

void Team::scatter(std::vector<std::string> replies) {
  for (Rank agent = 0; agent < roster_.size(); ++agent) {
    post(agent, net::Channel::kFromHub, std::move(replies.at(agent)));
  }
}

net::Message Team::stamp(Rank to, std::string payload) const {
  return {to == rank_ ? hops_ : hops_ + 1, std::move(payload)};
}

std::string Team::open(net::Message message) {
  hops_ = std::max(hops_, message.hops);
  return std::move(message.payload);
}

std::optional<std::string> Team::next(Rank from, net::Channel channel, net::Seconds patience) {
  std::optional<net::Message> message = transport_.receive(from, channel, patience);
  if (!message) return std::nullopt;
  return open(std::move(*message));
}

void Team::post(Rank to, net::Channel channel, std::string payload) {
  transport_.send(to, channel, stamp(to, std::move(payload)));
}

bool Team::is_overdue() const {
  return stop_.overdue(on_call_ || needs_others_ ? kLongGrace : std::chrono::seconds::zero());
}

std::string Team::await(Rank from, net::Channel channel) {
  for (int checks = 1;; ++checks) {
    if (std::optional<std::string> payload = next(from, channel, kStopCheckInterval)) {
      return std::move(*payload);
    }
    if (is_overdue()) throw Stopped(stop_.reason().value_or(""));
    if (checks % kChecksPerNotice == 0 && from != rank_ && !on_call_) {
      logger().info("{} has waited {:.0f} s for {}", roster_.name(rank_),
                    checks * kStopCheckInterval.count(), roster_.name(from));
    }
  }
}

}  // namespace covey
