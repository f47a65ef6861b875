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

enum class Exit : std::uint8_t {
  kSuccess = 0,
  kFailure = 1,
  kBadInput = 2,
  kStopped = 3,
  kLeft = 4
};

struct DeformRequest {
  std::filesystem::path mesh;
  std::filesystem::path before;
  std::filesystem::path after;
  std::optional<double> spacing;
  /// The PLY property that says when each vertex was mapped.
  std::optional<std::string> stamp;
};

/// The parsed flags of all commands. Each command reads only the fields that it has flags for.
struct Request {
  /// The positional arguments: input files or folders, or a sweep's grid.
  std::vector<std::filesystem::path> inputs;
  /// The value of --out, if it was given.
  std::optional<std::filesystem::path> out;
  std::filesystem::path reference;
  std::filesystem::path estimate;
  std::optional<int> agents;
  Settings settings;
  /// The settings that were given as flags.
  std::vector<const Setting*> given;
  MemberOptions member;
  bool follows = false;
  /// How long `covey status` waits for answers.
  net::Seconds timeout{3};
  SplitOptions split;
  DeformRequest deform;
  /// The secret key whose public key `covey keygen --show` prints.
  std::filesystem::path shown_key;
  MissionOptions mission;
  /// Whether `covey generate` scales its input's noise by `factor`, instead of making a new
  /// mission.
  bool scales_noise = false;
  std::optional<double> factor;
  /// The options for a generated scene.
  SceneOptions scene;
  /// Whether any flag has set a field of `scene`.
  bool describes_scene = false;
  /// Whether `covey generate` is to write a scene rather than a pose graph.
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
