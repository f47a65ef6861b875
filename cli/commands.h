#pragma once

// One function for each command. Each returns its exit code, or throws.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/graph/generate.h"
#include "common/scene/generate.h"
#include "runtime/config/settings.h"
#include "runtime/member/member_options.h"
#include "runtime/split/split_options.h"

namespace covey::cli {

enum class Exit : std::uint8_t { kSuccess = 0, kFailure = 1, kBadInput = 2, kStopped = 3 };

struct DeformRequest {
  std::filesystem::path mesh;
  std::filesystem::path before;
  std::filesystem::path after;
  std::optional<double> spacing;
  /// The property that says when each vertex was mapped.
  std::optional<std::string> stamp;
};

/// The flags of all commands. Each reads those that it has.
struct Request {
  /// Graphs; for merge, folders.
  std::vector<std::filesystem::path> inputs;
  /// Only eval can do without.
  std::optional<std::filesystem::path> out;
  std::filesystem::path reference;
  std::filesystem::path estimate;
  std::optional<int> agents;
  Settings settings;
  /// Those of the settings that were given as flags.
  std::vector<const Setting*> given;
  MemberOptions member;
  bool follows = false;
  /// How long status waits for answers.
  net::Seconds timeout{3};
  SplitOptions split;
  DeformRequest deform;
  /// For keygen, in place of a new key.
  std::filesystem::path shown_key;
  MissionOptions mission;
  /// In place of a new mission, generate scales the noise of its input by `factor`.
  bool scales_noise = false;
  std::optional<double> factor;
  /// For a generated scene; whether a flag has changed them; and whether generate is to write one.
  SceneOptions scene;
  bool describes_scene = false;
  bool generates_scene = false;
  bool evaluates_rotations = false;
  bool quiet = false;
};

inline constexpr const char* kDefaultFolder = "covey-out";

/// Runs `covey solve`, `covey rotations` or `covey bundle`, as the request's settings say.
Exit solve(const Request& request);
/// Runs `covey agent` or `covey server`.
Exit member(const Request& request);
Exit merge(const Request& request);
Exit generate(const Request& request);
Exit eval(const Request& request);

}  // namespace covey::cli
