#pragma once

// A few lines for a person at the end of a command.

#include <cstdint>
#include <filesystem>
#include <string>

#include "common/report/record.h"

namespace covey {

struct Evaluation;
struct Report;

/// Three digits and a decimal unit, as in "1.25 MB".
std::string format_bytes(std::uint64_t bytes);

/// `folder` is where the files went.
std::string format_summary(const Report& report, const std::filesystem::path& folder);
std::string format_summary(const MemberRecord& record, const std::filesystem::path& folder);
std::string format_summary(const Evaluation& evaluation);

}  // namespace covey
