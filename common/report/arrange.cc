#include "common/report/arrange.h"

#include <fmt/core.h>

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

void check_same_run(const MemberRecord& a, const MemberRecord& b) {
  const auto refuse = [&](std::string_view difference) {
    throw InputError(not_one_run(a, b, difference));
  };
  if (a.team.id != b.team.id) refuse(fmt::format("team {} and team {}", a.team.id, b.team.id));
  if (a.team.agents != b.team.agents || a.team.has_server != b.team.has_server) {
    refuse("their teams have different members");
  }
  const auto [of_a, of_b] = std::ranges::mismatch(a.team.settings, b.team.settings);
  if (of_a != a.team.settings.end() && of_b != b.team.settings.end()) {
    refuse(fmt::format("{} is {} and {}", of_a->name, to_text(of_a->value), to_text(of_b->value)));
  }
}

/// Members that went on without the same others.
class Group {
 public:
  void add(const MemberRecord& record) {
    if (!records_.empty() && records_.back()->rank == record.rank) {
      throw InputError(fmt::format("there are two records of {}", record.name()));
    }
    records_.push_back(&record);
  }

  /// Those that should be among them, and are not.
  std::vector<Rank> lacks() const {
    std::vector<bool> is_due(first().team.members(), true);
    for (const Rank rank : first().missing) is_due[rank] = false;
    for (const MemberRecord* record : records_) is_due[record->rank] = false;
    std::vector<Rank> ranks;
    for (Rank rank = 0; rank < is_due.size(); ++rank) {
      if (is_due[rank]) ranks.push_back(rank);
    }
    return ranks;
  }

  /// Why their outputs do not make one result, if they do not. A team that was stopped may have
  /// been waiting for anyone, so it needs no particular member.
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
    return other_lives();
  }

  std::pair<bool, std::ptrdiff_t> merit() const { return {!flaw(), agents()}; }

 private:
  const MemberRecord& first() const { return *records_.front(); }

  std::ptrdiff_t agents() const {
    return std::ranges::count_if(
        records_, [](const MemberRecord* record) { return record->team.is_agent(record->rank); });
  }

  std::optional<std::string> other_lives() const {
    std::map<Rank, const MemberRecord*> witnesses;
    for (const MemberRecord* record : records_) {
      for (const auto& [rank, life] : record->lives) {
        const MemberRecord& witness = *witnesses.try_emplace(rank, record).first->second;
        if (witness.lives.at(rank) == life) continue;
        return not_one_run(
            witness, *record,
            fmt::format("{} was started again between them", record->team.name(rank)));
      }
    }
    return std::nullopt;
  }

  /// In order of rank.
  std::vector<const MemberRecord*> records_;
};

}  // namespace

void arrange(std::vector<MemberOutput>& members) {
  if (members.empty()) throw InputError("there are no members' records to merge");
  std::ranges::stable_sort(members, {}, [](const MemberOutput& m) { return m.record.rank; });
  std::map<std::vector<Rank>, Group> groups;
  for (const MemberOutput& member : members) {
    check_same_run(members.front().record, member.record);
    groups[member.record.missing].add(member.record);
  }
  const auto best =
      std::ranges::max_element(groups, {}, [](const auto& entry) { return entry.second.merit(); });
  if (const std::optional<std::string> flaw = best->second.flaw()) throw InputError(*flaw);

  std::vector<Rank> missing;
  std::ranges::merge(best->first, best->second.lacks(), std::back_inserter(missing));
  std::erase_if(members, [&](const MemberOutput& m) { return m.record.missing != best->first; });
  for (MemberOutput& member : members) member.record.missing = missing;
}

}  // namespace covey
