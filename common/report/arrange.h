#pragma once

#include <string>
#include <vector>

#include "common/report/merge.h"

namespace covey {

/// Sorts `members` by member id, and keeps those that finished together: the whole team, or else
/// the largest group that went on without the rest. Throws InputError if the outputs are not of one
/// team, or one is there twice, or no such group is complete and from one run.
///
/// The records may differ in the settings that `own_settings` names, and older ones may lack some
/// settings. Each record is left with the settings that all of them share.
void arrange(std::vector<MemberOutput>& members, const std::vector<std::string>& own_settings = {});

}  // namespace covey
