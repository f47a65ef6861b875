#pragma once

#include <vector>

#include "common/report/merge.h"

namespace covey {

/// Sorts `members` by member id, and keeps those that finished together: the whole team, or else
/// the largest group that went on without the rest. Throws InputError if the outputs are not of one
/// team, or one is there twice, or no such group is complete and from one run.
void arrange(std::vector<MemberOutput>& members);

}  // namespace covey
