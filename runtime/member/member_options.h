#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "common/io/read_options.h"
#include "common/net/address.h"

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

}  // namespace covey
