#include "common/report/arrange.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <utility>

#include "common/base/errors.h"

namespace covey {
namespace {

std::string not_one_run(const MemberRecord& a, const MemberRecord& b, std::string_view difference) {
  return fmt::format("{} and {} are not from the same run: {}", a.name(), b.name(), difference);
}

void check_same_run(const MemberRecord& a, const MemberRecord& b,
                    const std::vector<std::string>& own_settings) {
  const auto refuse = [&](std::string_view difference) {
    throw InputError(not_one_run(a, b, difference));
  };
  if (a.team.id != b.team.id) refuse(fmt::format("team {} and team {}", a.team.id, b.team.id));
  if (a.team.agents != b.team.agents || a.team.has_server != b.team.has_server) {
    refuse("their teams have different members");
  }
  for (const auto& [name, value] : a.team.settings) {
    const auto of_b = std::ranges::find(b.team.settings, name, &NamedSetting::name);
    if (of_b == b.team.settings.end() || of_b->value == value) continue;
    if (std::ranges::count(own_settings, name) > 0) continue;
    refuse(fmt::format("{} is {} and {}", name, to_text(value), to_text(of_b->value)));
  }
}

void keep_common_settings(std::vector<MemberOutput>& members) {
  std::vector<NamedSetting> common = members.front().record.team.settings;
  for (const MemberOutput& member : members) {
    std::erase_if(common, [&](const NamedSetting& setting) {
      return std::ranges::count(member.record.team.settings, setting) == 0;
    });
  }
  for (MemberOutput& member : members) member.record.team.settings = common;
}

/// The records of members that finished with the same set of missing members.
class Group {
 public:
  void add(const MemberRecord& record) {
    if (!records_.empty() && records_.back()->member_id == record.member_id) {
      throw InputError(fmt::format("there are two records of {}", record.name()));
    }
    records_.push_back(&record);
  }

  /// Returns the members that belong to this group but have no record in it.
  std::vector<MemberId> lacks() const {
    std::vector<bool> is_due(first().team.members(), true);
    for (const MemberId member_id : first().missing) is_due[member_id] = false;
    for (const MemberRecord* record : records_) is_due[record->member_id] = false;
    std::vector<MemberId> member_ids;
    for (MemberId member_id = 0; member_id < is_due.size(); ++member_id) {
      if (is_due[member_id]) member_ids.push_back(member_id);
    }
    return member_ids;
  }

  /// Returns why the records do not make one result, or nullopt if they do. A team that was stopped
  /// may have been waiting for anyone, so it needs no particular member.
  std::optional<std::string> flaw() const {
    const auto is_stopped = [](const MemberRecord* record) {
      return record->outcome.status == Status::kStopped;
    };
    const bool were_stopped = std::ranges::all_of(records_, is_stopped);
    if (!were_stopped && !lacks().empty()) {
      const MemberRecord absent{.team = first().team, .missing = lacks()};
      return fmt::format("the record of {} is missing, or is from another epoch",
                         absent.missing_names());
    }
    if (agents() == 0) return "no agent's record is here";
    for (const MemberRecord* record : records_) {
      if (!were_stopped && record->epochs != first().epochs)
        return not_one_run(first(), *record, "their epochs differ");
      if (record->outcome.status == Status::kCertified &&
          first().outcome.status == Status::kCertified &&
          record->outcome.lower_bound != first().outcome.lower_bound) {
        return not_one_run(first(), *record, "they proved different bounds");
      }
    }
    return incarnation_conflict();
  }

  std::pair<bool, std::ptrdiff_t> merit() const { return {!flaw(), agents()}; }

 private:
  const MemberRecord& first() const { return *records_.front(); }

  std::ptrdiff_t agents() const {
    return std::ranges::count_if(records_, [](const MemberRecord* record) {
      return record->team.is_agent(record->member_id);
    });
  }

  std::optional<std::string> incarnation_conflict() const {
    std::map<MemberId, const MemberRecord*> witnesses;
    for (const MemberRecord* record : records_) {
      for (const auto& [member_id, incarnation] : record->incarnations) {
        const MemberRecord& witness = *witnesses.try_emplace(member_id, record).first->second;
        if (witness.incarnations.at(member_id) == incarnation) continue;
        return not_one_run(
            witness, *record,
            fmt::format("{} was started again between them", record->team.name(member_id)));
      }
    }
    return std::nullopt;
  }

  /// The records, in order of member id.
  std::vector<const MemberRecord*> records_;
};

}  // namespace

void arrange(std::vector<MemberOutput>& members, const std::vector<std::string>& own_settings) {
  if (members.empty()) throw InputError("there are no members' records to merge");
  std::ranges::stable_sort(members, {}, [](const MemberOutput& m) { return m.record.member_id; });
  std::map<std::vector<MemberId>, Group> groups;
  for (const MemberOutput& member : members) {
    check_same_run(members.front().record, member.record, own_settings);
    groups[member.record.missing].add(member.record);
  }
  const auto best =
      std::ranges::max_element(groups, {}, [](const auto& entry) { return entry.second.merit(); });
  if (const std::optional<std::string> flaw = best->second.flaw()) throw InputError(*flaw);

  std::vector<MemberId> missing;
  std::ranges::merge(best->first, best->second.lacks(), std::back_inserter(missing));
  std::erase_if(members, [&](const MemberOutput& m) { return m.record.missing != best->first; });
  for (MemberOutput& member : members) member.record.missing = missing;
  keep_common_settings(members);
}

}  // namespace covey
