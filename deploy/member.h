#pragma once

// This process as one member of a team, over TCP.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "common/io/read_options.h"
#include "common/net/address.h"
#include "common/report/record.h"

namespace covey {

/// How an agent comes by its measurements.
enum class Feed : std::uint8_t {
  kFile,
  kStream,  ///< A growing file, or standard input.
  kCalls,   ///< From a program that links the library.
};

struct MemberOptions {
  /// The agent's name. Nothing for the server.
  std::optional<std::string> name;
  bool show_progress = true;

  // For a member that runs on its own.
  std::filesystem::path team_file;
  /// In place of the team file's.
  std::filesystem::path input;
  Feed feed = Feed::kFile;
  /// Those of its fields that are set count in place of the team file's.
  ReadOptions reading;
  /// Where to listen, if not at the team file's address.
  std::optional<net::Address> listen;
  /// Its secret key, in place of the team file's.
  std::filesystem::path key_file;
  /// Allows listening beyond loopback without keys.
  bool insecure = false;

  // For a member that the launcher started: its descriptors.
  int control_line = -1;
  int listener = -1;
};

/// Reads its files, plays its part, and keeps its checkpoint and outputs in `folder`. Throws
/// InputError if its files are bad or its team refuses it, and std::runtime_error if it fails.
MemberRecord run_member(const MemberOptions& options, const std::filesystem::path& folder);

/// The same for a launched member, which hears and says everything on its control line, failure
/// included.
Status run_launched_member(const MemberOptions& options);

}  // namespace covey
