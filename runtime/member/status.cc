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

constexpr std::string_view kLinkColumns = "{:<9}  {:>10}  {:>6}  {:>15}";

void write_link(const net::LinkStatus& link, v1::LinkStatus& wire) {
  wire.set_peer(link.peer);
  wire.set_is_udp(link.is_udp);
  if (link.round_trip) wire.set_round_trip(static_cast<float>(link.round_trip->count()));
  if (link.loss) wire.set_loss(static_cast<float>(*link.loss));
  wire.set_bits_per_second(static_cast<float>(link.bits_per_second));
}

std::string format_link(const v1::LinkStatus& link) {
  constexpr float kPerKilo = 1000;
  constexpr float kPercent = 100;
  return fmt::format(
      kLinkColumns, link.is_udp() ? "udp" : "tcp",
      link.has_round_trip() ? fmt::format("{:.1f} ms", link.round_trip() * kPerKilo) : "-",
      link.has_loss() ? fmt::format("{:.1f}%", link.loss() * kPercent) : "-",
      fmt::format("{:.1f} kbit/s", link.bits_per_second() / kPerKilo));
}

}  // namespace

std::string describe_member(const net::Node& node, std::span<const net::LinkStatus> links,
                            const Progress& progress) {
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
  for (const net::LinkStatus& link : links) write_link(link, *status.add_links());
  return status.SerializeAsString();
}

std::string team_status(const TeamPlan& plan, const net::Credentials& credentials,
                        net::Seconds timeout) {
  const auto answers =
      net::query_status(plan.addresses(), credentials, plan.id, timeout, plan.settings.transport);
  if (std::ranges::none_of(answers, &std::optional<std::string>::has_value)) {
    throw std::runtime_error(
        fmt::format("no member answered within {} s: the team is not running, is out of reach, or "
                    "has another id or other keys",
                    timeout.count()));
  }
  const Roster roster = plan.roster();
  std::size_t width = kServerName.size();
  for (const std::string& name : roster.agents) width = std::max(width, name.size());
  const auto cell = [&](std::string_view name) { return fmt::format("{:<{}}  ", name, width); };
  const auto row = [&](std::string_view name, const std::string& rest) {
    return cell(name) + rest + "\n";
  };
  std::string table = row("member", fmt::format(kColumns, "epoch", "phase", "iteration", "cost",
                                                "sent", "received", "rejected", "missing"));
  std::string links;
  for (MemberId member_id = 0; member_id < plan.members(); ++member_id) {
    const std::string name = roster.name(member_id);
    v1::MemberStatus status;
    if (!answers[member_id] || !status.ParseFromString(*answers[member_id])) {
      table += row(name, "no answer from " + plan.address(member_id).text());
      continue;
    }
    table += row(name, format_status(status, roster));
    for (const v1::LinkStatus& link : status.links())
      links += row(name, cell(roster.name(link.peer())) + format_link(link));
  }
  if (links.empty()) return table;
  const std::string heading = fmt::format(kLinkColumns, "transport", "round trip", "loss", "rate");
  return table + "\n" + row("from", cell("to") + heading) + links;
}

}  // namespace covey
