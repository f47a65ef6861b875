#pragma once

#include <span>

#include "common/report/record.h"
#include "common/report/report.h"

namespace covey {

/// Adds up a whole team's records, given by rank. The cost and the error are left to the caller.
Report tally(std::span<const MemberRecord> records);

}  // namespace covey
