#include "common/report/tally.h"

#include <algorithm>
#include <map>

#include "common/report/observer.h"

namespace covey {
namespace {

PhaseReport& phase_named(std::vector<PhaseReport>& phases, std::string_view name) {
  for (PhaseReport& phase : phases) {
    if (phase.record.name == name) return phase;
  }
  return phases.emplace_back(PhaseReport{.record = {.name = std::string(name)}});
}

/// As far as every agent got.
std::vector<TracePoint> team_trace(std::span<const MemberRecord> agents) {
  std::vector<TracePoint> trace = agents.front().trace;
  for (const MemberRecord& agent : agents.subspan(1)) {
    trace.resize(std::min(trace.size(), agent.trace.size()));
    for (std::size_t i = 0; i < trace.size(); ++i) {
      trace[i].bytes += agent.trace[i].bytes;
      trace[i].hops = std::max(trace[i].hops, agent.trace[i].hops);
    }
  }
  return trace;
}

void add_to_totals(const MemberRecord& member, Report& report) {
  const Rank hub = member.team.hub;
  for (const net::TrafficRow& row : member.traffic.rows) {
    const std::uint64_t uploaded = row.peer == hub ? row.sent : 0;
    report.bytes.sent += row.sent;
    report.bytes.uploaded += uploaded;
    report.bytes.downloaded += member.rank == hub ? row.sent : 0;
    report.bytes.resent += row.resent;
    report.bytes.dropped += row.dropped;
    PhaseReport& phase = phase_named(report.phases, row.phase);
    phase.bytes += row.sent;
    phase.uploaded += uploaded;
  }
  report.rejected += member.traffic.rejected;
  report.hops = std::max(report.hops, member.hops);
  report.seconds = std::max(report.seconds, member.seconds);
}

/// The hub hears the agents' last word one hop after their own phases have ended.
void book_last_hops(Report& report) {
  std::uint32_t booked = 0;
  PhaseRecord* last = &report.phases.front().record;
  for (PhaseReport& phase : report.phases) {
    booked += phase.record.hops;
    if (phase.record.hops > 0) last = &phase.record;
  }
  last->hops += std::max(report.hops, booked) - booked;
}

void add_links(const MemberRecord& member, std::vector<LinkReport>& links) {
  std::map<Rank, LinkReport> by_peer;
  for (const net::TrafficRow& row : member.traffic.rows) {
    if (row.sent == 0) continue;
    by_peer[row.peer].messages += row.messages;
    by_peer[row.peer].bytes += row.sent;
  }
  for (const auto& [peer, link] : by_peer) {
    links.push_back({member.name(), member.team.name(peer), link.messages, link.bytes});
  }
}

MemberReport describe(const MemberRecord& member) {
  MemberReport report{.name = member.name(),
                      .pid = member.pid,
                      .poses = member.poses,
                      .public_poses = member.public_poses,
                      .peak_memory_bytes = member.peak_memory_bytes};
  for (const net::TrafficRow& row : member.traffic.rows) {
    report.bytes_sent += row.sent;
    report.bytes_received += row.received;
  }
  return report;
}

}  // namespace

Report tally(std::span<const MemberRecord> records) {
  const TeamIdentity& team = records.front().team;
  const std::span<const MemberRecord> agents = records.first(team.agents.size());
  const auto status = [](const MemberRecord& record) { return record.outcome.status; };

  Report report{.outcome = std::ranges::max_element(agents, {}, status)->outcome,
                .settings = {{"agents", static_cast<std::int64_t>(agents.size())}},
                .trace = team_trace(agents)};
  report.settings.insert(report.settings.end(), team.settings.begin(), team.settings.end());
  // Each chain of messages passes through the hub, so one agent's phases serve for the team's.
  for (const PhaseRecord& phase : agents.back().phases) {
    report.phases.push_back({.record = phase});
  }
  report.iterations = phase_named(report.phases, phase::kOptimise).record.iterations;
  for (const MemberRecord& member : records) {
    add_to_totals(member, report);
    add_links(member, report.links);
  }
  book_last_hops(report);
  for (const MemberRecord& agent : agents) report.agents.push_back(describe(agent));
  if (team.has_server) report.server = describe(records.back());
  return report;
}

}  // namespace covey
