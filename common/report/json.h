#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/report/record.h"
#include "common/report/report.h"

namespace covey {

inline constexpr int kRecordFormat = 1;

std::string format_json(const Report& report);
std::string format_json(const Evaluation& evaluation);
std::string format_json(const MemberRecord& record);

/// Parses the text of a NAME.record.json. Throws InputError naming `file` and the cause.
MemberRecord parse_record(std::string_view json, std::string_view file);

/// Returns the agents' names in the text of a report.json; empty if `json` is not a report.
std::vector<std::string> agents_in_report(std::string_view json);

}  // namespace covey
