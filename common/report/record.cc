#include "common/report/record.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace covey {

bool is_safe_name(std::string_view name) {
  constexpr std::size_t kLongest = 64;
  const auto allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' ||
           c == '_';
  };
  return !name.empty() && name.size() <= kLongest && name.front() != '-' &&
         std::ranges::all_of(name, allowed);
}

std::string to_text(const SettingValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string MemberRecord::missing_names() const {
  std::string names;
  for (const MemberId absent : missing) names += (names.empty() ? "" : ", ") + team.name(absent);
  return names;
}

Outcome reported_outcome(const MemberRecord& record, Outcome outcome) {
  if (record.missing.empty()) return outcome;
  outcome.status = std::max(outcome.status, Status::kPartial);
  outcome.reason = fmt::format("The team went on without {}. Among the rest: {}",
                               record.missing_names(), outcome.reason);
  return outcome;
}

void throw_if_failed(const MemberRecord& record) {
  if (record.outcome.status != Status::kFailed) return;
  throw std::runtime_error(fmt::format("{} failed: {}", record.name(), record.outcome.reason));
}

}  // namespace covey
