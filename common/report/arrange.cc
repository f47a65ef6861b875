#include "common/report/arrange.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "common/base/errors.h"

namespace covey {
namespace {

[[noreturn]] void refuse(const MemberRecord& a, const MemberRecord& b,
                         std::string_view difference) {
  throw InputError(
      fmt::format("{} and {} are not from the same run: {}", a.name(), b.name(), difference));
}

void check_same_run(const MemberRecord& a, const MemberRecord& b) {
  if (a.team.id != b.team.id)
    refuse(a, b, fmt::format("team {} and team {}", a.team.id, b.team.id));
  if (a.team.agents != b.team.agents || a.team.has_server != b.team.has_server) {
    refuse(a, b, "their teams have different members");
  }
  const auto [of_a, of_b] = std::ranges::mismatch(a.team.settings, b.team.settings);
  if (of_a != a.team.settings.end() && of_b != b.team.settings.end()) {
    refuse(a, b,
           fmt::format("{} is {} and {}", of_a->name, to_text(of_a->value), to_text(of_b->value)));
  }
}

/// Members that went on without the same others.
struct Group {
  std::vector<const MemberRecord*> records;

  /// Those that should be among them, and are not.
  std::vector<std::string> lacks() const {
    const MemberRecord& first = *records.front();
    std::vector<bool> is_due(first.team.members(), true);
    for (const Rank rank : first.missing) is_due[rank] = false;
    for (const MemberRecord* record : records) is_due[record->rank] = false;
    std::vector<std::string> names;
    for (Rank rank = 0; rank < is_due.size(); ++rank) {
      if (is_due[rank]) names.push_back(first.team.name(rank));
    }
    return names;
  }

  /// A server alone has no result.
  std::pair<bool, std::size_t> merit() const {
    const auto is_agent = [](const MemberRecord* record) {
      return record->team.is_agent(record->rank);
    };
    const auto agents = std::ranges::count_if(records, is_agent);
    return {agents > 0 && lacks().empty(), agents};
  }
};

}  // namespace

void arrange(std::vector<MemberOutput>& members) {
  if (members.empty()) throw InputError("there are no members' records to merge");
  std::ranges::stable_sort(members, {}, [](const MemberOutput& m) { return m.record.rank; });
  std::map<std::vector<Rank>, Group> groups;
  const MemberRecord* previous = nullptr;
  for (const MemberOutput& member : members) {
    const MemberRecord& record = member.record;
    check_same_run(members.front().record, record);
    if (previous != nullptr && previous->rank == record.rank) {
      throw InputError(fmt::format("there are two records of {}", record.name()));
    }
    groups[record.missing].records.push_back(previous = &record);
  }

  const auto& [missing, best] =
      *std::ranges::max_element(groups, {}, [](const auto& entry) { return entry.second.merit(); });
  if (const std::vector<std::string> lacking = best.lacks(); !lacking.empty()) {
    throw InputError(
        fmt::format("the record of {} is missing{}", fmt::join(lacking, ", "),
                    groups.size() > 1 ? ", or is from another epoch than the others'" : ""));
  }
  if (!best.merit().first)
    throw InputError("the server finished alone, and no agent's record is here");
  const MemberRecord& first = *best.records.front();
  for (const MemberRecord* record : best.records) {
    if (first.outcome.status == Status::kCertified &&
        record->outcome.status == Status::kCertified &&
        first.outcome.lower_bound != record->outcome.lower_bound) {
      refuse(first, *record, "they proved different bounds");
    }
  }
  std::erase_if(members,
                [&kept = missing](const MemberOutput& m) { return m.record.missing != kept; });
}

}  // namespace covey
