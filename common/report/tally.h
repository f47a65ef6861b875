#pragma once

#include <span>

#include "common/report/record.h"
#include "common/report/report.h"

namespace covey {

/// Adds up a team's records, in order of member id, into a report. The caller fills in the cost and
/// the trajectory error.
Report tally(std::span<const MemberRecord> records);

}  // namespace covey
