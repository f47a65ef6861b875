#pragma once

#include <cstdint>
#include <vector>

#include "common/report/progress.h"
#include "common/report/record.h"

namespace covey {

/// Adds the record of epoch `number`, or of that update in a live team, to the record of the whole
/// `run`. `member_ids` are the participants' ids in the whole team, in increasing order.
void append(MemberRecord solve, std::uint32_t number, const std::vector<MemberId>& member_ids,
            MemberRecord& run);

/// Sets `run.missing` to the team's members that are not in the sorted `member_ids`.
void note_missing(const std::vector<MemberId>& member_ids, MemberRecord& run);

/// Thins the run's trace to evenly spaced points once it has over 2000, so that it stays bounded.
void thin_trace(MemberRecord& run);

/// Returns the progress to show for a member that has its result, and waits for the others.
Progress last_progress(const MemberRecord& record);

}  // namespace covey
