#pragma once

// The sources of a live agent's measurements, other than a program that links the library. Each
// adds to the MeasurementStore until its input ends, and then closes the store. A stop request
// leaves the store open.

#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>
#include <string_view>

#include "common/graph/share.h"
#include "common/io/read_options.h"
#include "common/net/conditions.h"
#include "runtime/member/live/measurement_store.h"

namespace covey {

/// The line that marks the end of a growing input file. Other g2o readers take it for a comment.
inline constexpr std::string_view kEndLine = "# covey: end";

/// Reads measurements into `store` from a file as it grows, or from standard input if `path` is
/// "-". Waits for a file that does not exist yet, and for the rest of a partial line. Each line
/// that cannot be used is skipped, and reported to `on_warning`. Throws InputError if the input
/// cannot be read, and std::system_error if the journal cannot be written.
void follow_lines(const std::filesystem::path& path, const ReadOptions& options,
                  MeasurementStore& store,
                  const std::function<void(const std::string&)>& on_warning,
                  const std::stop_token& stop);

/// Feeds a recorded share into `store` at an even pace over the time `length`, as if the robot were
/// driving. Each measurement arrives with the later of the robot's own poses that it touches.
void replay(const Share& share, net::Seconds length, MeasurementStore& store,
            const std::stop_token& stop);

}  // namespace covey
