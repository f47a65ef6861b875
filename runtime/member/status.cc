#include "runtime/member/status.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "common/base/printable.h"
#include "common/net/inquiry.h"
#include "common/report/summary.h"
#include "covey/v1/status.pb.h"

namespace covey {
namespace {

constexpr std::string_view kColumns = "{:>5}  {:<11} {:>9}  {:>15}  {:>8}  {:>8}  {:>8}  {}";

std::string format_status(const v1::MemberStatus& status, const Roster& roster) {
  std::vector<std::string> missing;
  for (const MemberId member_id : status.missing()) missing.push_back(roster.name(member_id));
  const bool is_in_epoch = status.epoch() > 0;
  return fmt::format(kColumns, is_in_epoch ? std::to_string(status.epoch()) : "-",
                     is_in_epoch ? printable(status.phase()) : "regrouping", status.iteration(),
                     status.has_cost() ? fmt::format("{:.9g}", status.cost()) : "-",
                     format_bytes(status.bytes_sent()), format_bytes(status.bytes_received()),
                     status.rejected(),
                     missing.empty() ? "-" : fmt::format("{}", fmt::join(missing, ", ")));
}

}  // namespace

std::string describe_member(const net::Node& node, const Progress& progress) {
  const net::Membership& membership = node.membership();
  v1::MemberStatus status;
  if (membership.epoch() != nullptr || membership.sealed())
    status.set_epoch(membership.last_epoch().number);
  status.set_phase(progress.phase);
  status.set_iteration(progress.iteration);
  if (progress.cost) status.set_cost(*progress.cost);
  const net::Traffic traffic = node.ledger().traffic();
  for (const net::TrafficRow& row : traffic.rows) {
    status.set_bytes_sent(status.bytes_sent() + row.sent);
    status.set_bytes_received(status.bytes_received() + row.received);
  }
  status.set_rejected(traffic.rejected);
  for (const MemberId member_id : membership.missing()) status.add_missing(member_id);
  return status.SerializeAsString();
}

std::string team_status(const TeamPlan& plan, const net::Credentials& credentials,
                        net::Seconds timeout) {
  const auto answers = net::query_status(plan.addresses(), credentials, plan.id, timeout);
  if (std::ranges::none_of(answers, &std::optional<std::string>::has_value)) {
    throw std::runtime_error(
        fmt::format("no member answered within {} s: the team is not running, is out of reach, or "
                    "has another id or other keys",
                    timeout.count()));
  }
  const Roster roster = plan.roster();
  std::size_t width = kServerName.size();
  for (const std::string& name : roster.agents) width = std::max(width, name.size());
  const auto row = [&](std::string_view name, const std::string& rest) {
    return fmt::format("{:<{}}  {}\n", name, width, rest);
  };
  std::string table = row("member", fmt::format(kColumns, "epoch", "phase", "iteration", "cost",
                                                "sent", "received", "rejected", "missing"));
  for (MemberId member_id = 0; member_id < plan.members(); ++member_id) {
    v1::MemberStatus status;
    table += row(roster.name(member_id),
                 answers[member_id] && status.ParseFromString(*answers[member_id])
                     ? format_status(status, roster)
                     : "no answer from " + plan.address(member_id).text());
  }
  return table;
}

}  // namespace covey
