#include "server/hub.h"

#include <algorithm>
#include <exception>
#include <functional>
#include <optional>
#include <utility>

#include "common/base/printable.h"
#include "common/wire/message.h"
#include "common/wire/numbers.h"
#include "common/wire/outcome.h"
#include "server/alignment.h"
#include "server/linear_service.h"
#include "server/parts.h"

namespace covey {
namespace {

using Requests = std::span<const v1::HubRequest* const>;

/// The hub takes no decisions. Each round it adds up the agents' numbers and does the one task
/// that they all ask for; from the same sums, each agent then decides the same.
class Hub {
 public:
  explicit Hub(Team& team) : team_(team), roster_(team.roster()), linear_(roster_) {}

  /// Serves one round. Returns the outcome if it was the last.
  std::optional<Outcome> round() {
    const std::vector<v1::HubRequest> received = receive();
    std::vector<const v1::HubRequest*> requests;
    requests.reserve(received.size());
    for (const v1::HubRequest& request : received) requests.push_back(&request);

    if (std::optional<Outcome> outcome = ending(requests)) {
      if (!std::ranges::all_of(requests, &v1::HubRequest::has_final_outcome)) dismiss(*outcome);
      return outcome;
    }
    std::vector<std::string> replies;
    for (const v1::HubReply& reply : answer(requests)) replies.push_back(reply.SerializeAsString());
    team_.scatter(std::move(replies));
    return std::nullopt;
  }

  /// Tells every agent that the run has stopped or failed.
  void dismiss(const Outcome& outcome) {
    v1::HubReply reply;
    *(outcome.status == Status::kStopped ? reply.mutable_stop_reason() : reply.mutable_failure()) =
        outcome.reason.empty() ? "An agent left early." : outcome.reason;
    team_.scatter(std::vector<std::string>(roster_.size(), reply.SerializeAsString()));
  }

 private:
  std::vector<v1::HubRequest> receive() {
    std::vector<v1::HubRequest> requests;
    for (std::string& bytes : team_.gather()) {
      requests.push_back(wire::from_peer(roster_.name(static_cast<MemberId>(requests.size())), [&] {
        return wire::parse<v1::HubRequest>(std::exchange(bytes, {}));
      }));
    }
    // An agent that hosts the hub sets the phase for both.
    const std::string& phase = requests.front().phase();
    if (roster_.has_server && !phase.empty()) {
      team_.transport().set_phase(printable(phase));
    }
    return requests;
  }

  std::optional<Outcome> ending(Requests requests) const {
    std::optional<Outcome> outcome;
    for_each_agent(roster_, [&](MemberId agent) {
      if (!requests[agent]->has_final_outcome()) return;
      Outcome said = wire::read_outcome(requests[agent]->final_outcome());
      if (!outcome || (said.status == Status::kFailed && outcome->status != Status::kFailed)) {
        outcome = std::move(said);
      }
    });
    // Until the robots share a frame there is no estimate to stop with.
    if (outcome || requests.front()->has_align()) return outcome;

    std::optional<std::string> reason = team_.stop().reason();
    for (const v1::HubRequest* request : requests) {
      if (!request->stop_reason().empty()) reason = printable(request->stop_reason());
    }
    if (reason) outcome = Outcome{Status::kStopped, *reason};
    return outcome;
  }

  std::vector<v1::HubReply> answer(Requests requests) {
    const std::vector<double> sums = add_up(requests);
    std::vector<v1::HubReply> replies(roster_.size());
    for (v1::HubReply& reply : replies) reply.mutable_sums()->Add(sums.begin(), sums.end());

    const auto attach = [&](auto answers, auto field) {
      for (MemberId agent = 0; agent < roster_.size(); ++agent) {
        *(replies[agent].*field)() = std::move(answers[agent]);
      }
    };
    if (requests.front()->has_align()) {
      attach(align_pieces(roster_, parts(requests, &v1::HubRequest::align)),
             &v1::HubReply::mutable_align);
    } else if (requests.front()->has_linear()) {
      attach(linear_.answer(parts(requests, &v1::HubRequest::linear)),
             &v1::HubReply::mutable_linear);
    }
    return replies;
  }

  std::vector<double> add_up(Requests requests) const {
    std::vector<double> sums(requests.front()->sums_size(), 0);
    for_each_agent(roster_, [&](MemberId agent) {
      wire::require(requests[agent]->task_case() == requests.front()->task_case(),
                    "it is at another step of the method");
      const std::vector<double> terms = wire::read_doubles(requests[agent]->sums(), sums.size());
      std::ranges::transform(sums, terms, sums.begin(), std::plus());
    });
    return sums;
  }

  Team& team_;
  const Roster& roster_;
  LinearService linear_;
};

}  // namespace

Outcome serve(Team& team) {
  Hub hub(team);
  try {
    while (true) {
      if (std::optional<Outcome> outcome = hub.round()) return *outcome;
    }
  } catch (const std::exception& error) {
    const Outcome outcome = outcome_of(error);
    hub.dismiss(outcome);
    return outcome;
  }
}

}  // namespace covey
