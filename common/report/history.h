#pragma once

#include <cstdint>
#include <vector>

#include "common/report/progress.h"
#include "common/report/record.h"

namespace covey {

/// Adds the record of one epoch, whose members had these `ranks` in the team, to that of the run.
void append(MemberRecord epoch, std::uint32_t number, const std::vector<MemberId>& member_ids,
            MemberRecord& run);

/// Those that are not among `ranks`.
void note_missing(const std::vector<MemberId>& member_ids, MemberRecord& run);

/// Keeps a trace that never ends to a bounded number of evenly spaced points.
void thin_trace(MemberRecord& run);

/// Of a member that has its result, and waits for the others.
Progress last_progress(const MemberRecord& record);

}  // namespace covey
