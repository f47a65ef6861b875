#include "common/report/tally.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <utility>

#include "common/report/observer.h"

namespace covey {
namespace {

PhaseReport& phase_named(std::vector<PhaseReport>& phases, std::string_view name) {
  for (PhaseReport& phase : phases) {
    if (phase.record.name == name) return phase;
  }
  return phases.emplace_back(PhaseReport{.record = {.name = std::string(name)}});
}

/// The longest trace, joined point by point with the others. An agent whose trace has ended counts
/// with its last point.
std::vector<TracePoint> team_trace(std::span<const MemberRecord> agents) {
  const auto length = [](const MemberRecord& agent) { return agent.trace.size(); };
  const MemberRecord& longest = *std::ranges::max_element(agents, {}, length);
  std::vector<TracePoint> trace = longest.trace;
  for (const MemberRecord& agent : agents) {
    if (&agent == &longest || agent.trace.empty()) continue;
    for (std::size_t i = 0; i < trace.size(); ++i) {
      const TracePoint& point = agent.trace[std::min(i, agent.trace.size() - 1)];
      trace[i].iteration = std::max(trace[i].iteration, point.iteration);
      trace[i].hops = std::max(trace[i].hops, point.hops);
      trace[i].bytes += point.bytes;
    }
  }
  return trace;
}

std::uint64_t hops_in_phases(const MemberRecord& agent) {
  std::uint64_t hops = 0;
  for (const PhaseRecord& phase : agent.phases) hops += phase.hops;
  return hops;
}

/// Hops and seconds are those of the agent at the end of the longest chain of messages, so that
/// they add up to the run's. Iterations are the most of any agent.
std::vector<PhaseReport> team_phases(std::span<const MemberRecord> agents) {
  const auto last_first = std::views::reverse(agents);
  const MemberRecord& furthest = *std::ranges::max_element(last_first, {}, hops_in_phases);
  std::vector<PhaseReport> phases;
  phases.reserve(furthest.phases.size());
  for (const PhaseRecord& phase : furthest.phases) phases.push_back({.record = phase});
  for (const MemberRecord& agent : agents) {
    for (const PhaseRecord& phase : agent.phases) {
      std::uint64_t& maximum = phase_named(phases, phase.name).record.iterations;
      maximum = std::max(maximum, phase.iterations);
    }
  }
  return phases;
}

void add_to_totals(const MemberRecord& member, Report& report) {
  const std::optional<MemberId> hub = member.team.hub;
  for (const net::TrafficRow& row : member.traffic.rows) {
    const std::uint64_t uploaded = row.peer == hub ? row.sent : 0;
    report.bytes.sent += row.sent;
    report.bytes.uploaded += uploaded;
    report.bytes.downloaded += member.member_id == hub ? row.sent : 0;
    report.bytes.resent += row.resent;
    report.bytes.dropped += row.dropped;
    PhaseReport& phase = phase_named(report.phases, row.phase);
    phase.bytes += row.sent;
    phase.uploaded += uploaded;
  }
  report.sparsity.kept += member.sparsity.kept;
  report.sparsity.entries += member.sparsity.entries;
  if (member.solved_poses)
    report.solved_poses = report.solved_poses.value_or(0) + *member.solved_poses;
  report.rejected += member.traffic.rejected;
  report.hops = std::max(report.hops, member.hops);
  report.epochs = std::max(report.epochs, member.epochs);
  report.seconds = std::max(report.seconds, member.seconds);
}

/// Returns the statistics of the agent with the most updates; on a tie, the highest median of hops.
std::optional<Updates> team_updates(std::span<const MemberRecord> agents) {
  std::optional<Updates> team;
  for (const MemberRecord& agent : agents) {
    if (agent.updates.empty()) continue;
    Updates own{.max_hops = agent.updates.rbegin()->first};
    for (const auto& [hops, count] : agent.updates) own.count += count;
    std::uint64_t quicker = 0;
    for (const auto& [hops, count] : agent.updates) {
      if (2 * quicker <= own.count) own.median_hops = hops;
      quicker += count;
    }
    if (!team || std::pair(own.count, own.median_hops) > std::pair(team->count, team->median_hops))
      team = own;
  }
  return team;
}

/// Adds to the last phase the hop that the agents' final messages take to reach the hub.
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
  std::map<MemberId, LinkReport> by_peer;
  for (const net::TrafficRow& row : member.traffic.rows) {
    LinkReport& link = by_peer[row.peer];
    link.transports.add({.tcp = row.used_tcp, .udp = row.used_udp});
    if (row.sent == 0) continue;
    link.messages += row.messages;
    link.bytes += row.sent;
    link.phases[row.phase] += row.sent;
  }
  for (const auto& [peer, link] : by_peer) {
    if (link.bytes == 0) continue;
    links.push_back({member.name(), member.team.name(peer), link.messages, link.bytes, link.phases,
                     link.transports});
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
  const bool has_server = !team.is_agent(records.back().member_id);
  const std::span<const MemberRecord> agents = records.first(records.size() - (has_server ? 1 : 0));
  const auto status = [](const MemberRecord& record) { return record.outcome.status; };

  Report report{.outcome = std::ranges::max_element(agents, {}, status)->outcome,
                .settings = {{"agents", static_cast<std::int64_t>(team.agents.size())}},
                .phases = team_phases(agents),
                .trace = team_trace(agents)};
  report.settings.insert(report.settings.end(), team.settings.begin(), team.settings.end());
  report.iterations = phase_named(report.phases, phase::kOptimise).record.iterations;
  for (const MemberRecord& member : records) {
    add_to_totals(member, report);
    add_links(member, report.links);
  }
  book_last_hops(report);
  report.updates = team_updates(agents);
  for (const MemberRecord& agent : agents) report.agents.push_back(describe(agent));
  for (const MemberId id : records.front().missing) report.missing.push_back(team.name(id));
  if (has_server) report.server = describe(records.back());
  return report;
}

}  // namespace covey
