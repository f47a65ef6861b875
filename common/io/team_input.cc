#include "common/io/team_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <optional>
#include <set>
#include <system_error>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/gauge.h"
#include "common/graph/join.h"
#include "common/graph/symbol.h"
#include "common/io/graph_builder.h"
#include "common/io/graph_file.h"
#include "common/io/text.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

fs::path unpacked_name(const fs::path& file) {
  return same_word(file.extension().string(), ".gz") ? file.stem() : file.filename();
}

/// A file with a graph's extension always counts, so that a damaged one is never silently skipped.
bool is_graph_file(const fs::path& file) {
  const std::string extension = unpacked_name(file).extension().string();
  for (const std::string_view known : {".g2o", ".graph", ".toro"}) {
    if (same_word(extension, known)) return true;
  }
  return fs::is_regular_file(file) && detect_format(peek_text(file));
}

/// Returns whether `file` is one that covey split writes beside the inputs.
bool describes_a_team(const fs::path& file) {
  for (const char* name : {"team.toml", "containers.toml", "docker-compose.yml",
                           "kustomization.yaml", "team.yaml", "collect.yaml", "collect.sh"}) {
    if (file.filename() == name) return true;
  }
  return file.extension() == ".key";
}

std::vector<fs::path> graphs_below(const fs::path& folder, Warnings& warnings) {
  std::vector<fs::path> graphs;
  std::vector<fs::path> others;
  for (const fs::path& file : files_below(folder)) {
    if (!describes_a_team(file)) (is_graph_file(file) ? graphs : others).push_back(file);
  }
  if (graphs.empty()) throw InputError(fmt::format("{}: it holds no pose graph", folder.string()));
  if (!others.empty()) {
    const std::string more = fmt::format(" and {} more", others.size() - 1);
    warnings.push_back(fmt::format("passed over {}{}: not a pose graph", others[0].string(),
                                   others.size() > 1 ? more : ""));
  }
  return graphs;
}

std::vector<fs::path> list_files(const std::vector<fs::path>& inputs, Warnings& warnings) {
  std::vector<fs::path> files;
  for (const fs::path& input : inputs) {
    std::error_code ignored;
    const std::vector<fs::path> found =
        fs::is_directory(input, ignored) ? graphs_below(input, warnings) : std::vector{input};
    files.insert(files.end(), found.begin(), found.end());
    if (files.size() > kMaxInputFiles) {
      throw InputError(fmt::format("there are more than {} inputs, the limit", kMaxInputFiles));
    }
  }
  return files;
}

/// Returns `text` made into a robot's name that is safe in file names and commands.
std::string as_name(std::string text) {
  constexpr std::size_t kLongestName = 48;
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  for (char& c : text) {
    if (!is_letter(static_cast<unsigned char>(c)) && !is_digit(c) && c != '-') c = '_';
  }
  text.resize(std::min(text.size(), kLongestName));
  if (text.empty() || is_digit(text[0])) return "robot" + text;
  return is_letter(static_cast<unsigned char>(text[0])) && text != "server" ? text
                                                                            : "robot_" + text;
}

std::string symbol_name(Key symbol, bool is_numbered) {
  const Key character = symbol_label(symbol) != 0 ? symbol_label(symbol) : symbol_character(symbol);
  if (is_numbered || !is_letter(character)) return fmt::format("robot{}", character - 'a');
  return fmt::format("robot_{}", static_cast<char>(character));
}

/// Returns whether the names differ even on a file system that ignores case.
bool are_distinct(const std::vector<std::string>& names) {
  std::set<std::string> seen;
  for (std::string name : names) {
    std::ranges::transform(name, name.begin(), upper_case);
    if (!seen.insert(name).second) return false;
  }
  return true;
}

/// Names the robots after their files, or else those files' folders, their keys or their member
/// ids: the first of these that gives distinct names.
std::vector<std::string> name_robots(const std::vector<RobotOrigin>& robots,
                                     const std::vector<fs::path>& files, bool are_numbered) {
  enum class After : std::uint8_t { kFile, kFolder, kKey, kMemberId };
  std::vector<std::string> names;
  for (const After after : {After::kFile, After::kFolder, After::kKey, After::kMemberId}) {
    names.clear();
    for (const auto& [source, symbol] : robots) {
      if (source && after <= After::kFolder) {
        const fs::path file = fs::absolute(files[*source]).lexically_normal();
        names.push_back(as_name(after == After::kFile ? unpacked_name(file).stem()
                                                      : file.parent_path().filename()));
      } else if (symbol && after <= After::kKey) {
        names.push_back(symbol_name(*symbol, are_numbered));
      } else {
        names.push_back(fmt::format("robot{}", names.size()));
      }
    }
    if (are_distinct(names)) break;
  }
  return names;
}

void drop_whole_graph(std::vector<Source>& sources, TeamInput& input) {
  const std::optional<std::size_t> whole = find_whole_graph(sources);
  if (!whole) return;
  input.warnings.push_back(
      fmt::format("passed over {}: it is the other files' graph over again", sources[*whole].file));
  sources.erase(sources.begin() + static_cast<std::ptrdiff_t>(*whole));
  input.files.erase(input.files.begin() + static_cast<std::ptrdiff_t>(*whole));
}

void warn_of_several_fixed(const std::vector<Source>& sources, Warnings& warnings) {
  const auto fixes = [](const Source& source) { return !source.graph.fixed.empty(); };
  if (const auto count = std::ranges::count_if(sources, fixes); count > 1) {
    warnings.push_back(fmt::format(
        "{} files have FIX lines, and all those poses are held in one frame; if each robot has its "
        "own origin, keep only one of them",
        count));
  }
}

}  // namespace

std::vector<fs::path> files_below(const fs::path& folder) {
  std::vector<fs::path> files;
  std::size_t entries = 0;
  try {
    const auto options = fs::directory_options::follow_directory_symlink;
    for (fs::recursive_directory_iterator entry(folder, options), end; entry != end; ++entry) {
      if (++entries > kMaxInputFiles) {
        throw InputError(fmt::format("{}: it holds more than {} files, the limit", folder.string(),
                                     kMaxInputFiles));
      }
      const fs::path& path = entry->path();
      const bool is_result = entry->is_directory() && fs::exists(path / "report.json");
      if (is_result || path.filename().string().starts_with('.')) {
        entry.disable_recursion_pending();
      } else if (!entry->is_directory()) {
        files.push_back(path);
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw InputError(
        fmt::format("{}: cannot read it: {}", folder.string(), error.code().message()));
  }
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return files;
}

TeamInput read_team_input(const std::vector<fs::path>& inputs, const ReadOptions& options) {
  TeamInput input;
  input.files = list_files(inputs, input.warnings);
  ReadOptions reading = options;
  reading.is_part = input.files.size() > 1;
  std::map<Key, std::string> fixed_by;
  std::vector<Source> sources;
  bool are_numbered = false;
  std::size_t records = 0;
  for (const fs::path& file : input.files) {
    const std::string text = read_text(file);
    sources.push_back({file.string(), parse_graph(text, file.string(), reading, &input.warnings)});
    for (const Key key : sources.back().graph.fixed) fixed_by.try_emplace(key, file.string());
    are_numbered = are_numbered || detect_format(text) == GraphFormat::kDpgoCsv;
    records += sources.back().graph.vertices.size() + sources.back().graph.measurements.size();
    if (records > kMaxLines) {
      throw InputError(fmt::format("{}: with it the inputs have more than {} lines, the limit",
                                   file.string(), kMaxLines));
    }
  }
  drop_whole_graph(sources, input);
  warn_of_several_fixed(sources, input.warnings);

  JoinedGraph joined = join_sources(std::move(sources));
  if (const std::optional<Key> key = fixed_key_without_vertex(joined.graph)) {
    throw InputError(fmt::format("{}: FIX names pose {}, but no file says where it is",
                                 fixed_by.at(*key), *key));
  }
  input.graph = std::move(joined.graph);
  input.ownership = std::move(joined.ownership);
  input.robots = name_robots(joined.robots, input.files, are_numbered);
  return input;
}

}  // namespace covey
