#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/io/read_options.h"
#include "common/net/address.h"
#include "common/report/record.h"

namespace covey {

/// Where an agent's measurements come from.
enum class Feed : std::uint8_t {
  kFile,
  kStream,  ///< A growing file, or standard input.
  kCalls,   ///< From a program that links the library.
};

/// The options of one member's process, as opposed to the Settings that its whole team shares.
struct MemberOptions {
  /// The agent's name, or nullopt for the server.
  std::optional<std::string> name;
  bool show_progress = true;

  // For a standalone member.
  std::filesystem::path team_file;
  /// The agent's input file. If set, it overrides the one in the team file.
  std::filesystem::path input;
  Feed feed = Feed::kFile;
  /// Options for reading the input. Fields that differ from their defaults override the team file.
  ReadOptions reading;
  /// Settings that members need not agree on, which override the team file.
  std::vector<NamedSetting> own_settings;
  /// Where to listen, if not at the team file's address.
  std::optional<net::Address> listen;
  /// The file with the member's secret key. If set, it overrides the one in the team file.
  std::filesystem::path key_file;
  /// Allows listening beyond loopback without keys.
  bool insecure = false;

  // For a member that the launcher started: its inherited file descriptors.
  int control_line = -1;
  int listener = -1;
  int datagram_socket = -1;
};

}  // namespace covey
