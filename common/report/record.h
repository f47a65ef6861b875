#pragma once

// What one process remembers of a run. The records of all members make the report.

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

/// Whether a member's files can be named after it: letters, digits, '-' and '_', not too many,
/// and no '-' first.
bool is_safe_name(std::string_view name);

using SettingValue = std::variant<std::string, std::int64_t, double>;

struct NamedSetting {
  std::string name;
  SettingValue value;

  bool operator==(const NamedSetting&) const = default;
};

/// As it would be typed after its flag.
std::string to_text(const SettingValue& value);

/// What all members of one run have in common.
struct TeamIdentity {
  std::string id;
  /// The agents' names, by rank.
  std::vector<std::string> agents;
  bool has_server = false;
  /// Nothing if the robots talked to their neighbours alone.
  std::optional<MemberId> hub;
  std::vector<NamedSetting> settings;

  MemberId members() const { return static_cast<MemberId>(agents.size()) + (has_server ? 1 : 0); }
  bool is_agent(MemberId member_id) const { return member_id < agents.size(); }
  std::string name(MemberId member_id) const {
    return is_agent(member_id) ? agents[member_id] : std::string(kServerName);
  }
};

/// Summed over each time the phase was entered.
struct PhaseRecord {
  std::string name;
  std::uint64_t iterations = 0;
  std::uint32_t hops = 0;
  double seconds = 0;
};

/// The run so far, after one iteration of the main method.
struct TracePoint {
  /// How many there have been. An asynchronous method does not leave a point for each.
  std::uint64_t iteration = 0;
  std::uint32_t hops = 0;
  /// In a record, the agent's part: what it sent, and what the server sent it. In a report, the
  /// sum of those.
  std::uint64_t bytes = 0;
  double seconds = 0;
  double cost = 0;
  double gradient_norm = 0;
};

/// Of the Schur complements of Laplacians: their entries on and below the diagonal, and how many of
/// them were uploaded.
struct Sparsity {
  std::uint64_t kept = 0;
  std::uint64_t entries = 0;

  double share() const { return static_cast<double>(kept) / static_cast<double>(entries); }
};

/// Of a live team: for each number of hops, how many epochs took that many to work in new loop
/// closures.
using UpdateHops = std::map<std::uint32_t, std::uint64_t>;

struct MemberRecord {
  TeamIdentity team;
  MemberId member_id = 0;
  /// Of the method, among those who were there; see reported_outcome().
  Outcome outcome;
  /// The number of its last epoch, and the ranks that had no part in that.
  std::uint32_t epochs = 1;
  std::vector<MemberId> missing;
  /// By rank, which start of its process it and each member that it heard of was in. Records that
  /// disagree on one are from different runs.
  std::map<MemberId, std::uint64_t> incarnations;
  std::int64_t pid = 0;
  std::uint64_t peak_memory_bytes = 0;
  std::uint64_t poses = 0;
  std::uint64_t public_poses = 0;
  /// Of a coarsened graph: how many stood for all.
  std::optional<std::uint64_t> solved_poses;
  std::uint32_t hops = 0;
  double seconds = 0;
  /// The server has no phases or trace of its own.
  std::vector<PhaseRecord> phases;
  std::vector<TracePoint> trace;
  net::Traffic traffic;
  Sparsity sparsity;
  UpdateHops updates;

  std::string name() const { return team.name(member_id); }

  /// As in "robot2, server".
  std::string missing_names() const;
};

/// What the user is told of an outcome that was reached without the record's missing members.
Outcome reported_outcome(const MemberRecord& record, Outcome outcome);
inline Outcome reported_outcome(const MemberRecord& record) {
  return reported_outcome(record, record.outcome);
}

/// Throws std::runtime_error with the member's name and its reason.
void throw_if_failed(const MemberRecord& record);

}  // namespace covey
