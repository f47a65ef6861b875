#include "common/report/member_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <tuple>

#include "common/base/errors.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"
#include "common/io/tum.h"
#include "common/report/arrange.h"
#include "common/report/json.h"
#include "common/report/output.h"
#include "common/scene/shares.h"
#include "common/scene_io/files.h"
#include "common/scene_io/formats.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRecordSuffix = ".record.json";
constexpr const char* kInputSuffix = ".input.g2o";
constexpr const char* kEstimateSuffix = ".estimate.g2o";
constexpr const char* kSceneInputSuffix = ".input.scene";
constexpr const char* kSceneEstimateSuffix = ".estimate.scene";
constexpr const char* kPointsSuffix = ".ply";
/// The record comes last, as its presence implies that the other files are complete.
constexpr std::array kMemberSuffixes{kInputSuffix,         kEstimateSuffix, kSceneInputSuffix,
                                     kSceneEstimateSuffix, kTumSuffix,      kPointsSuffix,
                                     kRecordSuffix};
constexpr ReadOptions kOwnFile{.use = Use::kAny, .offers_flags = false};

std::set<fs::path> record_files(const fs::path& folder) {
  std::error_code error;
  std::set<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().string().ends_with(kRecordSuffix)) files.insert(entry.path());
  }
  if (error) throw InputError(fmt::format("{}: {}", folder.string(), error.message()));
  if (files.empty()) {
    throw InputError(fmt::format("{}: no NAME{} here, as covey agent and covey server write",
                                 folder.string(), kRecordSuffix));
  }
  return files;
}

Trajectory read_estimate(const fs::path& path, const MemberRecord& record) {
  Trajectory estimate = read_g2o(path, kOwnFile).vertices;
  if (estimate.size() != record.poses) {
    throw InputError(fmt::format("{}: it has {} poses, and the record beside it says {}",
                                 path.string(), estimate.size(), record.poses));
  }
  return estimate;
}

/// Writes the member's record, and a file named NAME + suffix for each of `suffixes`.
void write_member_files(const MemberRecord& record, const std::vector<NamedFile>& suffixes,
                        const fs::path& folder) {
  fs::create_directories(folder);
  StagedFiles files;
  for (const auto& [suffix, content] : suffixes) {
    files.add(folder / (record.name() + suffix.string()), content);
  }
  files.add(folder / (record.name() + kRecordSuffix), format_json(record));
  files.commit();
}

}  // namespace

void write_member(const MemberOutput& member, const PoseGraph& input, const fs::path& folder) {
  std::vector<NamedFile> files;
  if (member.record.team.is_agent(member.record.member_id)) {
    files = {{kInputSuffix, format_g2o(input)},
             {kEstimateSuffix, format_g2o_vertices(input, member.trajectory)},
             {kTumSuffix, format_tum_by_index(without_points(input, member.trajectory))}};
  }
  write_member_files(member.record, files, folder);
}

void write_member(const MemberOutput& member, const Scene& input, const fs::path& folder) {
  std::vector<NamedFile> files{{kPointsSuffix, format_ply(member.scene.landmarks)}};
  if (member.record.team.is_agent(member.record.member_id)) {
    files.push_back({kSceneInputSuffix, format_scene(input)});
    files.push_back({kSceneEstimateSuffix, format_scene(member.scene)});
    files.push_back({kTumSuffix, format_tum_by_index(trajectory_of(member.scene))});
  }
  write_member_files(member.record, files, folder);
}

void write_record(const MemberRecord& record, const fs::path& folder) {
  write_member_files(record, {}, folder);
}

MemberRecord read_record(const fs::path& folder, const std::string& name) {
  const fs::path file = folder / (name + kRecordSuffix);
  return parse_record(read_file(file), file.string());
}

std::optional<MemberRecord> find_record(const fs::path& folder, const MemberRecord& like) {
  try {
    MemberRecord record = read_record(folder, like.name());
    if (record.team.id == like.team.id) return record;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool back_up_larger_result(const MemberRecord& newer, const fs::path& folder) {
  if (newer.missing.empty()) return false;
  const std::optional<MemberRecord> earlier = find_record(folder, newer);
  if (!earlier || std::ranges::includes(earlier->missing, newer.missing)) return false;
  const fs::path aside = folder / kSupersededFolder;
  const std::optional<MemberRecord> spared = find_record(aside, newer);
  if (spared && spared->missing.size() < earlier->missing.size()) return false;

  fs::create_directories(aside);
  StagedFiles files;
  for (const char* suffix : kMemberSuffixes) {
    const std::string name = newer.name() + suffix;
    if (fs::exists(folder / name)) files.add(aside / name, read_file(folder / name));
  }
  files.commit();
  return true;
}

StoredTeam read_records(const std::vector<fs::path>& folders,
                        const std::vector<std::string>& own_settings) {
  StoredTeam team;
  // A member may have records of several epochs, and of several incarnations.
  const auto source_of = [](const MemberRecord& record) {
    return std::tuple(record.member_id, record.epochs, record.incarnations);
  };
  std::map<decltype(source_of({})), fs::path> folder_of;
  for (const fs::path& folder : folders) {
    for (const fs::path& file : record_files(folder)) {
      team.members.push_back({.record = parse_record(read_file(file), file.string())});
      folder_of[source_of(team.members.back().record)] = folder;
    }
  }
  arrange(team.members, own_settings);
  for (const MemberOutput& member : team.members)
    team.stems.push_back(folder_of.at(source_of(member.record)) / member.record.name());
  return team;
}

PoseGraph read_graph_outputs(StoredTeam& team) {
  std::vector<PoseGraph> inputs;
  for (std::size_t k = 0; k < team.members.size(); ++k) {
    MemberOutput& member = team.members[k];
    if (!member.record.team.is_agent(member.record.member_id)) continue;
    inputs.push_back(read_g2o(team.stems[k] + kInputSuffix, kOwnFile));
    member.trajectory = read_estimate(team.stems[k] + kEstimateSuffix, member.record);
  }
  return join_inputs(inputs, team.members);
}

Scene read_scene_outputs(StoredTeam& team) {
  std::vector<Scene> inputs;
  for (std::size_t k = 0; k < team.members.size(); ++k) {
    MemberOutput& member = team.members[k];
    if (!member.record.team.is_agent(member.record.member_id)) continue;
    inputs.push_back(read_scene(team.stems[k] + kSceneInputSuffix));
    member.scene = read_scene(team.stems[k] + kSceneEstimateSuffix);
  }
  return join_shares(inputs);
}

}  // namespace covey
