#pragma once

// Where a live agent's measurements come from, if not from a program that links the library. Each
// feed writes in the logbook until its input ends, and then closes it; a stop leaves it open.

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

/// The line that ends a growing file. To any other reader it is a comment.
inline constexpr std::string_view kEndLine = "# covey: end";

/// Reads a file as it grows, or standard input for "-". A file that is not there yet is waited for,
/// and so is the rest of a line. `complain` hears of each line that cannot be used. Throws
/// InputError if the input cannot be read, and what the journal throws.
void follow_lines(const std::filesystem::path& path, const ReadOptions& options,
                  MeasurementStore& store, const std::function<void(const std::string&)>& complain,
                  const std::stop_token& stop);

/// Plays a finished share at an even pace, each measurement with the later of the robot's own poses
/// that it names.
void replay(const Share& share, net::Seconds length, MeasurementStore& store,
            const std::stop_token& stop);

}  // namespace covey
