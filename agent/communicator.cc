#include "agent/communicator.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

#include "common/base/printable.h"
#include "common/wire/numbers.h"
#include "common/wire/outcome.h"
#include "covey/v1/peers.pb.h"

namespace covey {
namespace {

void require_finite(std::span<const double> sums) {
  if (!std::ranges::all_of(sums, [](double term) { return std::isfinite(term); })) {
    throw std::overflow_error("The cost is not a finite number");
  }
}

}  // namespace

void Communicator::begin_phase(std::string_view name) {
  phase_ = name;
  observer_.begin_phase(name);
  if (team_.member_id() == 0) new_phase_ = name;  // One agent is enough to tell the hub.
}

v1::HubReply Communicator::ask(v1::HubRequest& request, std::span<double> sums) {
  require_finite(sums);
  request.set_phase(std::exchange(new_phase_, {}));
  request.set_stop_reason(team_.stop().reason().value_or(""));
  request.clear_sums();
  request.mutable_sums()->Add(sums.begin(), sums.end());
  const std::string bytes = team_.ask_hub(request.SerializeAsString());

  auto reply = wire::from_peer("The hub", [&] { return wire::parse<v1::HubReply>(bytes); });
  hub_is_listening_ = reply.stop_reason().empty() && reply.failure().empty();
  has_stopped_ = !hub_is_listening_;
  if (!reply.stop_reason().empty()) throw Stopped(printable(reply.stop_reason()));
  if (!reply.failure().empty()) throw PeerFailed(printable(reply.failure()));
  wire::from_peer("The hub", [&] {
    std::ranges::copy(wire::read_doubles(reply.sums(), sums.size()), sums.begin());
  });
  return reply;
}

void Communicator::add_up(std::span<double> sums, Stoppable stoppable) {
  if (!tree_) {
    v1::HubRequest request;
    ask(request, sums);
    return;
  }
  require_finite(sums);
  std::string stop_reason;
  if (stoppable == Stoppable::kYes && !has_stopped_)
    stop_reason = team_.stop().reason().value_or("");
  add_up_along_tree(*tree_, sums, stop_reason);
  if (stop_reason.empty()) return;
  has_stopped_ = true;
  throw Stopped(stop_reason);
}

void Communicator::add_up_along_tree(const TreePlace& tree, std::span<double> sums,
                                     std::string& stop_reason) {
  const auto encoded = [&] {
    v1::TreeSums message;
    wire::write_numbers(sums, wire::Precision::kDouble, *message.mutable_sums());
    message.set_stop_reason(stop_reason);
    return message.SerializeAsString();
  };
  std::vector<double> heard(sums.size());
  const auto listen_to = [&](MemberId sender) {
    hear<v1::TreeSums>(sender, [&](const v1::TreeSums& message) {
      wire::read_numbers(message.sums(), heard);
      if (!message.stop_reason().empty()) stop_reason = printable(message.stop_reason());
    });
  };

  for (const MemberId child : tree.children) {
    listen_to(child);
    std::ranges::transform(sums, heard, sums.begin(), std::plus());
  }
  if (tree.parent) {
    team_.send(*tree.parent, encoded());
    listen_to(*tree.parent);
    std::ranges::copy(heard, sums.begin());
  }
  for (const MemberId child : tree.children) team_.send(child, encoded());
}

std::set<MemberId> Communicator::contacts(std::span<const Neighbour> neighbours) const {
  std::set<MemberId> member_ids;
  for (const Neighbour& neighbour : neighbours) member_ids.insert(neighbour.member_id);
  if (tree_) {
    member_ids.insert(tree_->children.begin(), tree_->children.end());
    if (tree_->parent) member_ids.insert(*tree_->parent);
  }
  return member_ids;
}

void Communicator::sign_off(const Outcome& outcome, std::span<const Neighbour> neighbours) {
  if (outcome.status == Status::kFailed) {
    for (const MemberId contact : contacts(neighbours)) team_.send(contact, std::string(kGivingUp));
  }
  if (!hub_is_listening_) return;
  v1::HubRequest request;
  *request.mutable_final_outcome() = wire::write_outcome(outcome);
  team_.tell_hub(request.SerializeAsString());
}

}  // namespace covey
