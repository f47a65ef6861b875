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

/// Writes a member's files for bundle adjustment: NAME.record.json, its landmarks as NAME.ply and,
/// for an agent, NAME.input.scene, NAME.estimate.scene and NAME.tum.
void write_member(const MemberOutput& member, const Scene& input,
                  const std::filesystem::path& folder);

/// Writes only NAME.record.json.
void write_record(const MemberRecord& record, const std::filesystem::path& folder);
/// Reads NAME.record.json in `folder`. Throws InputError.
MemberRecord read_record(const std::filesystem::path& folder, const std::string& name);

/// Returns the record in `folder` of the same member and team as `like`, or nullopt if there is no
/// usable one.
std::optional<MemberRecord> find_record(const std::filesystem::path& folder,
                                        const MemberRecord& like);

inline constexpr std::string_view kSupersededFolder = "superseded";

/// Copies the member's files in `folder` into kSupersededFolder if their result includes a member
/// that `newer` lacks, unless a result with more members is there already. Returns whether it did.
bool back_up_larger_result(const MemberRecord& newer, const std::filesystem::path& folder);

/// The members of a team, as found on the disk.
struct StoredTeam {
  /// The members that finished together, as arrange() leaves them.
  std::vector<MemberOutput> members;
  /// For each of `members`, its folder and name: the path of its files without their suffixes.
  std::vector<std::string> stems;
};

/// Reads the records that write_member() left in `folders`. They may differ in the settings that
/// `own_settings` names. Throws InputError as arrange() does.
StoredTeam read_records(const std::vector<std::filesystem::path>& folders,
                        const std::vector<std::string>& own_settings = {});

/// Reads each agent's estimate into `team`, and returns the graph that their inputs make together.
/// Throws InputError.
PoseGraph read_graph_outputs(StoredTeam& team);

/// Reads each agent's estimate into `team`, and returns the scene that their inputs make together.
/// Throws InputError.
Scene read_scene_outputs(StoredTeam& team);

}  // namespace covey
