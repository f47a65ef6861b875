#pragma once

#include <filesystem>
#include <utility>
#include <vector>

#include "common/report/member_files.h"

namespace covey {

struct FinishedTeam {
  PoseGraph graph;
  std::vector<MemberOutput> members;
};

/// Reads the files of a team that solved a pose graph, as `covey merge` does.
inline FinishedTeam read_members(const std::vector<std::filesystem::path>& folders) {
  StoredTeam team = read_records(folders);
  PoseGraph graph = read_graph_outputs(team);
  return {std::move(graph), std::move(team.members)};
}

}  // namespace covey
