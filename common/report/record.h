#pragma once

// What one member records about a run. The report is made from the records of all members.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/base/member_id.h"
#include "common/net/traffic.h"
#include "common/report/outcome.h"

namespace covey {

inline constexpr std::string_view kServerName = "server";

/// Returns whether `name` is safe in file names: 1 to 64 letters, digits, '-' and '_', with no '-'
/// first.
bool is_safe_name(std::string_view name);

using SettingValue = std::variant<std::string, std::int64_t, double>;

struct NamedSetting {
  std::string name;
  SettingValue value;

  bool operator==(const NamedSetting&) const = default;
};

/// Returns a setting's value as it would be typed after its flag.
std::string to_text(const SettingValue& value);

/// What all members of one run have in common.
struct TeamIdentity {
  std::string id;
  /// The agents' names, by member id.
  std::vector<std::string> agents;
  bool has_server = false;
  /// The hub's member id, or nullopt if the run had no hub.
  std::optional<MemberId> hub;
  std::vector<NamedSetting> settings;

  MemberId members() const { return static_cast<MemberId>(agents.size()) + (has_server ? 1 : 0); }
  bool is_agent(MemberId member_id) const { return member_id < agents.size(); }
  std::string name(MemberId member_id) const {
    return is_agent(member_id) ? agents[member_id] : std::string(kServerName);
  }
};

/// The totals of one phase of a run, summed over each time that it was entered.
struct PhaseRecord {
  std::string name;
  std::uint64_t iterations = 0;
  std::uint32_t hops = 0;
  double seconds = 0;
};

/// The cost and the running totals of a run, after one iteration of the main method.
struct TracePoint {
  /// The number of iterations so far. An asynchronous method does not leave a point for each.
  std::uint64_t iteration = 0;
  std::uint32_t hops = 0;
  /// The bytes sent so far. In an agent's record, those that it sent and that the server sent it;
  /// in a report, the sum over the agents.
  std::uint64_t bytes = 0;
  double seconds = 0;
  double cost = 0;
  double gradient_norm = 0;
};

/// How far the Laplacians' Schur complements were sparsified: of their `entries` on and below the
/// diagonal, `kept` were uploaded.
struct Sparsity {
  std::uint64_t kept = 0;
  std::uint64_t entries = 0;

  double share() const { return static_cast<double>(kept) / static_cast<double>(entries); }
};

/// A histogram of a live team's incremental updates: for each number of hops, how many took that
/// many.
using UpdateHops = std::map<std::uint32_t, std::uint64_t>;

/// One member's outcome and statistics for a run, as stored in NAME.record.json.
struct MemberRecord {
  TeamIdentity team;
  MemberId member_id = 0;
  /// The method's outcome among the members that took part; see reported_outcome().
  Outcome outcome;
  /// The number of the member's last epoch or, in a live team, of its last update.
  std::uint32_t epochs = 1;
  /// The members that took no part in the last epoch or update.
  std::vector<MemberId> missing;
  /// The incarnation (which start of its process) of this member and of each that it heard of, by
  /// member id. Records that disagree on one are from different runs.
  std::map<MemberId, std::uint64_t> incarnations;
  std::int64_t pid = 0;
  std::uint64_t peak_memory_bytes = 0;
  std::uint64_t poses = 0;
  std::uint64_t public_poses = 0;
  /// With --coarsen, the number of the agent's poses in the coarse graph.
  std::optional<std::uint64_t> solved_poses;
  std::uint32_t hops = 0;
  double seconds = 0;
  /// The totals of each phase. The server has no phases or trace of its own.
  std::vector<PhaseRecord> phases;
  std::vector<TracePoint> trace;
  net::Traffic traffic;
  Sparsity sparsity;
  UpdateHops updates;

  std::string name() const { return team.name(member_id); }

  /// Returns the missing members' names, as in "robot2, server".
  std::string missing_names() const;
};

/// Returns `outcome` as the user sees it. If the record has missing members, the status is at best
/// kPartial, and the reason names them.
Outcome reported_outcome(const MemberRecord& record, Outcome outcome);
inline Outcome reported_outcome(const MemberRecord& record) {
  return reported_outcome(record, record.outcome);
}

/// Throws std::runtime_error, with the member's name and reason, if its status is kFailed.
void throw_if_failed(const MemberRecord& record);

}  // namespace covey
