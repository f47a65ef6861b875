#pragma once

// The summary that a command prints when it ends.

#include <cstdint>
#include <filesystem>
#include <string>

#include "common/report/record.h"

namespace covey {

struct Evaluation;
struct Report;

/// Formats a size with three digits and a decimal unit, as in "1.25 MB".
std::string format_bytes(std::uint64_t bytes);

/// Returns the summary of a run for the terminal. `folder` is where its files were written.
std::string format_summary(const Report& report, const std::filesystem::path& folder);
std::string format_summary(const MemberRecord& record, const std::filesystem::path& folder);
std::string format_summary(const Evaluation& evaluation);

}  // namespace covey
