#include "agent/radio.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "common/wire/numbers.h"
#include "common/wire/outcome.h"

namespace covey {

void Radio::begin_phase(std::string_view name) {
  observer_.begin_phase(name);
  if (team_.rank() == 0) new_phase_ = name;  // One agent is enough to tell the hub.
}

v1::HubReply Radio::ask(v1::HubRequest& request, std::span<double> sums) {
  if (!std::ranges::all_of(sums, [](double term) { return std::isfinite(term); })) {
    throw std::overflow_error("The cost is not a finite number");
  }
  request.set_phase(std::exchange(new_phase_, {}));
  request.set_stop_reason(team_.stop().reason().value_or(""));
  request.mutable_sums()->Assign(sums.begin(), sums.end());
  const std::string bytes = team_.ask_hub(request.SerializeAsString());

  auto reply = wire::from_peer("The hub", [&] { return wire::parse<v1::HubReply>(bytes); });
  dismissed_ = !reply.stop_reason().empty() || !reply.failure().empty();
  if (!reply.stop_reason().empty()) throw Stopped(wire::read_sentence(reply.stop_reason()));
  if (!reply.failure().empty()) throw ProtocolError(wire::read_sentence(reply.failure()));
  wire::from_peer("The hub", [&] {
    std::ranges::copy(wire::read_doubles(reply.sums(), sums.size()), sums.begin());
  });
  return reply;
}

void Radio::add_up(std::span<double> sums) {
  v1::HubRequest request;
  ask(request, sums);
}

void Radio::sign_off(const Outcome& outcome, std::span<const Neighbour> neighbours) {
  if (dismissed_) return;
  if (outcome.status == Status::kFailed) {
    for (const Neighbour& neighbour : neighbours)
      team_.send(neighbour.rank, std::string(kGivingUp));
  }
  v1::HubRequest request;
  *request.mutable_farewell() = wire::write_outcome(outcome);
  team_.tell_hub(request.SerializeAsString());
}

}  // namespace covey
