#include "common/team/team.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "common/base/errors.h"

namespace covey {
namespace {

constexpr net::Seconds kStopCheckInterval{0.05};
constexpr int kChecksPerNotice = 200;

}  // namespace

Team::Team(const Roster& roster, Rank rank, net::Transport& transport, const StopSource& stop)
    : roster_(roster), rank_(rank), transport_(transport), stop_(stop) {}

void Team::send(Rank neighbour, std::string payload) {
  post(neighbour, net::Channel::kNeighbour, std::move(payload));
}

std::string Team::receive(Rank neighbour) { return await(neighbour, net::Channel::kNeighbour); }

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

void Team::post(Rank to, net::Channel channel, std::string payload) {
  const std::uint32_t hops = to == rank_ ? hops_ : hops_ + 1;
  transport_.send(to, channel, {roster_.epoch, hops, std::move(payload)});
}

std::string Team::await(Rank from, net::Channel channel) {
  for (int checks = 1;; ++checks) {
    std::optional<net::Message> message = transport_.receive(from, channel, kStopCheckInterval);
    if (message && message->epoch > roster_.epoch) {
      throw ProtocolError(fmt::format("{} is in epoch {}, ahead of this process's {}",
                                      roster_.name(from), message->epoch, roster_.epoch));
    }
    if (message && message->epoch == roster_.epoch) {
      hops_ = std::max(hops_, message->hops);
      return std::move(message->payload);
    }
    if (stop_.overdue()) throw Stopped(stop_.reason().value_or(""));
    if (checks % kChecksPerNotice == 0 && from != rank_) {
      spdlog::info("{} has waited {:.0f} s for {}", roster_.name(rank_),
                   checks * kStopCheckInterval.count(), roster_.name(from));
    }
  }
}

}  // namespace covey
