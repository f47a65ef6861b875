#include "runtime/sweep/grid_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <functional>
#include <set>
#include <system_error>
#include <utility>

#include "common/base/errors.h"
#include "common/io/text.h"
#include "runtime/config/setting_kinds.h"
#include "runtime/config/settings.h"
#include "runtime/config/team_plan.h"
#include "runtime/config/toml_reader.h"

namespace covey::sweep {
namespace {

namespace fs = std::filesystem;

using Keys = std::vector<std::string_view>;

constexpr std::int64_t kGridFormat = 1;

/// Returns whether a setting can be an Axis. The others have a list of their own in a Grid,
/// follow from the method, or mean nothing to a team that is launched.
bool is_axis(const Setting& setting) {
  const std::string& name = setting.name;
  return setting.scope != SettingScope::kProcess && name != kProblemSetting && name != "method" &&
         name != "network" && name != "seed";
}

/// Returns the keys `own`, and the settings that an input or a method can fix for itself.
Keys with_solver_settings(Keys own) {
  for (const Setting& setting : all_settings()) {
    if (is_axis(setting) && !is_link_setting(setting.name)) own.emplace_back(setting.name);
  }
  return own;
}

Keys with_link_settings(Keys own) {
  own.insert(own.end(), kLinkSettings.begin(), kLinkSettings.end());
  return own;
}

/// Returns the last part of a path, which for "tunnels/" is "tunnels".
std::string name_of(const fs::path& path) {
  const fs::path plain = path.lexically_normal();
  return (plain.has_filename() ? plain : plain.parent_path()).filename().string();
}

bool is_built_in(std::string_view network) {
  return std::ranges::count(NetworkProfile::built_in_names(), network) > 0;
}

class Reader : public TomlReader {
 public:
  explicit Reader(const fs::path& file) : TomlReader(file.string()), path_(file) {}

  Grid read(std::string_view content) const {
    const toml::table root = parse(content);
    if (root.empty()) fail(root, "it is empty, but must list inputs, methods or other settings");
    if (const toml::node* format = root.get("format");
        format != nullptr && format->value_exact<std::int64_t>() != kGridFormat) {
      fail(*format,
           fmt::format("this version reads only format = {}, without quotes", kGridFormat));
    }
    check_keys(root, with_link_settings(with_solver_settings(
                         {"format", "input", "method", "agents", "network", "seed"})));
    Grid grid{.file = path_.string(),
              .inputs = choices(root.get("input"), &Reader::input),
              .methods = choices(root.get("method"), &Reader::method),
              .networks = choices(root.get("network"), &Reader::network),
              .agents = team_sizes(root.get("agents"))};
    if (grid.inputs.empty()) grid.inputs.push_back({.name = "generated"});
    if (grid.networks.empty()) grid.networks.push_back({.name = "none"});
    const toml::node* seeds = root.get("seed");
    grid.seeds = seeds != nullptr ? axis("seed", *seeds).values : std::vector<std::string>{"0"};
    for (const Setting& setting : all_settings()) {
      const toml::node* node = root.get(setting.name);
      if (node != nullptr && is_axis(setting)) grid.axes.push_back(axis(setting.name, *node));
    }
    return grid;
  }

 private:
  /// Rejects unknown keys, and suggests the right one for near misses such as "methods", "Seed" or
  /// "time-limit".
  void check_keys(const toml::table& parent, const Keys& known) const {
    const auto is_known = [&](std::string_view key) { return std::ranges::count(known, key) > 0; };
    for (const auto& [key, node] : parent) {
      if (is_known(key.str())) continue;
      std::string plain(key.str());
      for (char& c : plain) {
        c = c == '-' ? '_' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
      }
      for (const std::string& meant : {plain, plain + 's', plain.substr(0, plain.size() - 1)}) {
        if (!is_known(meant)) continue;
        fail(node, fmt::format("the key '{}' is unknown; write '{}'", key.str(), meant));
      }
    }
    allow_only(parent, known);
  }

  /// Returns the items of a list. A single value counts as a list of one.
  std::vector<std::reference_wrapper<const toml::node>> items(const toml::node& node) const {
    if (!node.is_array()) return {node};
    return {list(node).begin(), list(node).end()};
  }

  std::string value(const std::string& name, const toml::node& node) const {
    if (node.is_array()) fail(node, fmt::format("{} takes one value here, and no list", name));
    std::string given = text(node);
    Settings scratch;
    at(node, [&] { find_setting(name)->apply(name, given, scratch); });
    return given;
  }

  Axis axis(const std::string& name, const toml::node& node) const {
    Axis result{.setting = name, .line = node.source().begin.line};
    std::set<std::string> seen;
    for (const toml::node& item : items(node)) {
      const std::string& given = result.values.emplace_back(value(name, item));
      if (!seen.insert(given).second) fail(item, fmt::format("{} has {} twice", name, given));
    }
    return result;
  }

  std::vector<std::optional<int>> team_sizes(const toml::node* node) const {
    if (node == nullptr) return {std::nullopt};
    const SettingKind<int> size = kind::whole_number(1, kMaxAgents);
    std::vector<std::optional<int>> sizes;
    for (const toml::node& item : items(*node)) {
      const std::optional<int> agents = size.parse(text(item));
      if (!agents) fail(item, fmt::format("agents is '{}', but must be {}", text(item), size.rule));
      if (std::ranges::count(sizes, agents) > 0) {
        fail(item, fmt::format("agents has {} twice", *agents));
      }
      sizes.push_back(agents);
    }
    return sizes;
  }

  std::vector<Choice> choices(const toml::node* node,
                              Choice (Reader::*read_one)(const toml::node&) const) const {
    if (node == nullptr) return {};
    std::vector<Choice> all;
    std::set<std::string> names;
    for (const toml::node& item : items(*node)) {
      Choice& choice = all.emplace_back((this->*read_one)(item));
      choice.line = item.source().begin.line;
      if (item.is_table()) read_name_and_values(table(item), choice);
      const auto is_control = [](unsigned char c) { return std::iscntrl(c) != 0; };
      if (choice.name.empty() || std::ranges::any_of(choice.name, is_control)) {
        fail(item, "this needs a name, on one line and without control characters");
      }
      if (!names.insert(choice.name).second) {
        fail(item, fmt::format("two entries are called '{}'; tell them apart, as in "
                               "{{ name = \"other\", ... }}",
                               choice.name));
      }
    }
    return all;
  }

  void read_name_and_values(const toml::table& entry, Choice& choice) const {
    if (const toml::node* name = entry.get("name")) choice.name = string(*name);
    for (const Setting& setting : all_settings()) {
      const toml::node* node = entry.get(setting.name);
      if (node != nullptr && is_axis(setting))
        choice.values[setting.name] = value(setting.name, *node);
    }
  }

  fs::path located(const toml::node& node) const {
    const std::string& path = string(node);
    if (path.empty() || path.find('\0') != std::string::npos) fail(node, "this must be a path");
    return path_.parent_path() / path;
  }

  Source source(const toml::node& node) const {
    const fs::path path = located(node);
    return at(node, [&] { return Source::read(path); });
  }

  Choice input(const toml::node& node) const {
    Choice choice;
    const toml::node* paths = &node;
    if (node.is_array()) fail(node, R"(write a team of files as { path = ["a.g2o", "b.g2o"] })");
    if (const toml::table* entry = node.as_table()) {
      check_keys(*entry, with_solver_settings({"name", "path", "reference"}));
      paths = &require(*entry, "path");
      if (const toml::node* reference = entry->get("reference")) {
        choice.reference = source(*reference);
      }
    }
    for (const toml::node& path : items(*paths)) choice.sources.push_back(source(path));
    choice.name = name_of(choice.sources.front().path);
    return choice;
  }

  Choice method(const toml::node& node) const {
    const toml::node* solver = &node;
    if (const toml::table* entry = node.as_table()) {
      check_keys(*entry, with_solver_settings({"name", "method"}));
      solver = &require(*entry, "method");
    }
    const std::string& name = string(*solver);
    const Setting& setting = *find_setting("method");
    if (Settings scratch; name != kBundleProblem && !setting.parse(name, scratch)) {
      fail(*solver,
           fmt::format("method is '{}', but must be {}, {}", name, setting.rule, kBundleProblem));
    }
    return {.name = name, .values = {{"method", name}}};
  }

  Choice network(const toml::node& node) const {
    const toml::table* entry = node.as_table();
    if (entry == nullptr) return profile(node);
    check_keys(*entry, with_link_settings({"name", "network"}));
    const toml::node& name = require(*entry, "name");
    if (const toml::node* base = entry->get("network")) return profile(*base);
    return is_built_in(string(name)) ? profile(name) : Choice{};
  }

  /// Reads the name or path of a network profile. A file's content is checked only by the run.
  Choice profile(const toml::node& node) const {
    if (std::error_code ignored; fs::is_regular_file(located(node), ignored)) {
      return {.name = name_of(located(node)), .sources = {source(node)}};
    }
    const std::string& name = string(node);
    if (!is_built_in(name)) {
      fail(node, fmt::format("network is '{}', but there is no file {} and no such profile", name,
                             located(node).string()));
    }
    return {.name = name, .values = {{"network", name}}};
  }

  fs::path path_;
};

}  // namespace

Grid read_grid(const fs::path& file) { return Reader(file).read(read_text(file)); }

}  // namespace covey::sweep
