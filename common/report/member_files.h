#pragma once

// The files that one member leaves, and that `covey merge` reads. Each set is written whole or not
// at all, and its folder is made if need be.

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/report/merge.h"

namespace covey {

/// Writes NAME.record.json and, for an agent, NAME.input.g2o and NAME.estimate.g2o, and the
/// estimate again as NAME.tum.
void write_member(const MemberOutput& member, const PoseGraph& input,
                  const std::filesystem::path& folder);

/// In bundle adjustment they are NAME.input.scene and NAME.estimate.scene, and every member writes
/// its landmarks as NAME.ply.
void write_member(const MemberOutput& member, const Scene& input,
                  const std::filesystem::path& folder);

/// NAME.record.json alone. Reading throws InputError.
void write_record(const MemberRecord& record, const std::filesystem::path& folder);
MemberRecord read_record(const std::filesystem::path& folder, const std::string& name);

/// The record in `folder` of the same member of the same team, if there is a usable one.
std::optional<MemberRecord> find_record(const std::filesystem::path& folder,
                                        const MemberRecord& like);

inline constexpr std::string_view kSupersededFolder = "superseded";

/// If the member's files in `folder` are of a result with members that the `newer` one lacks,
/// copies them into that subfolder, unless it has a larger one. Returns whether it did.
bool spare_larger_result(const MemberRecord& newer, const std::filesystem::path& folder);

/// The members of a team, as found on the disk.
struct StoredTeam {
  /// The members that finished together, as arrange() leaves them.
  std::vector<MemberOutput> members;
  /// For each of `members`, its folder and name: the path of its files without their suffixes.
  std::vector<std::string> stems;
};

/// Reads the records that write_member() left in `folders`. Throws InputError as arrange() does.
StoredTeam read_records(const std::vector<std::filesystem::path>& folders);

/// Reads each agent's estimate into `team`, and returns the graph that their inputs make together.
/// Throws InputError.
PoseGraph read_graph_outputs(StoredTeam& team);

/// Reads each agent's estimate into `team`, and returns the scene that their inputs make together.
/// Throws InputError.
Scene read_scene_outputs(StoredTeam& team);

}  // namespace covey
