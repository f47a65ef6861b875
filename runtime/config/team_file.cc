#include "runtime/config/team_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <sstream>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/symbol.h"
#include "common/io/atomic_file.h"
#include "runtime/config/keys.h"
#include "runtime/config/quantity.h"
#include "runtime/config/toml_reader.h"

namespace covey {
namespace {

constexpr std::int64_t kTeamFileFormat = 1;

std::string quote(const std::string& text) {
  std::ostringstream quoted;
  auto flags = toml::format_flags::allow_unicode_strings;
  if (text.ends_with('\n')) flags |= toml::format_flags::allow_multi_line_strings;
  quoted << toml::toml_formatter(toml::value(text), flags);
  return quoted.str();
}

std::string format_value(const SettingValue& value) {
  return std::holds_alternative<std::string>(value) ? quote(to_text(value)) : to_text(value);
}

std::string format_range(const KeyRange& range) {
  const Key letter = symbol_character(range.first);
  if (is_letter(letter) && range.first == symbol_key(letter, 0) &&
      range.last == symbol_key(letter, kIndexMask)) {
    return {static_cast<char>(letter)};
  }
  return fmt::format("{}-{}", range.first, range.last);
}

std::string format_keys(const KeyPlan& keys) {
  if (keys.public_key.empty()) return "";
  const std::string text = fmt::format("public_key = {}\n", quote(keys.public_key));
  return keys.file.empty() ? text : text + fmt::format("key = {}\n", quote(keys.file.string()));
}

std::string format_agent(const TeamPlan& plan, MemberId member_id) {
  const AgentPlan& agent = plan.agents[member_id];
  std::vector<std::string> poses;
  for (const KeyRange& range : plan.ownership.ranges()) {
    if (range.owner == member_id) poses.push_back('"' + format_range(range) + '"');
  }
  std::string text = fmt::format("\n[[agent]]\nname = {}\naddress = {}\n", quote(agent.name),
                                 quote(agent.address.text()));
  if (!agent.input.empty()) text += fmt::format("input = {}\n", quote(agent.input.string()));
  text += format_keys(agent.keys);
  if (!plan.problem().traits().has_ownership) return text;
  return text + fmt::format("poses = [{}]\n", fmt::join(poses, ", "));
}

class TeamFileReader : public TomlReader {
 public:
  using TomlReader::TomlReader;

  TeamPlan read(std::string_view content) && {
    const toml::table root = parse(content);
    const toml::node& format = require(root, "format");
    if (format.value_exact<std::int64_t>() != kTeamFileFormat) {
      fail(format, fmt::format("this version reads only format = {}", kTeamFileFormat));
    }
    allow_only(root, {"format", "id", "settings", "server", "agent"});
    read_id(require(root, "id"));
    if (const toml::node* settings = root.get("settings")) read_settings(table(*settings));
    const toml::array& agents = list(require(root, "agent"));
    for (const toml::node& agent : agents) read_agent(table(agent));
    if (const toml::node* server = root.get("server")) {
      allow_only(table(*server), {"address", "public_key", "key"});
      plan_.server = read_address(table(*server));
      plan_.server_keys = read_keys(table(*server));
    } else if (plan_.has_server()) {
      fail(require(root, "settings"), "the server topology needs a [server] with an address");
    }
    if (const toml::node* network = root["settings"][kNetworkSetting].node())
      at(*network, [&] { plan_.settings.profile.check_names(plan_.member_names()); });
    return std::move(plan_);
  }

 private:
  void read_id(const toml::node& node) {
    constexpr int kHexadecimal = 16;
    const std::string& id = string(node);
    const char* const end = id.data() + id.size();
    const auto [stop, error] = std::from_chars(id.data(), end, plan_.id, kHexadecimal);
    if (error != std::errc() || stop != end) fail(node, "id must be 1 to 16 hexadecimal digits");
  }

  void read_settings(const toml::table& settings) {
    std::vector<std::string_view> names;
    for (const Setting& setting : all_settings()) names.emplace_back(setting.name);
    allow_only(settings, names);
    for (const Setting& setting : all_settings()) {
      const toml::node* node = settings.get(setting.name);
      if (node == nullptr) continue;
      const std::string value = text(*node);
      // A setting that the method does not use is checked, and then ignored.
      Settings changed = plan_.settings;
      at(*node, [&] { setting.apply(setting.name, value, changed); });
      if (setting.applies_to(changed)) plan_.settings = changed;
    }
    at(settings, [&] { check_options(plan_.settings.solve); });
  }

  std::string read_name(const toml::node& node) const {
    const std::string& name = string(node);
    if (!is_safe_name(name) || name == kServerName) {
      fail(node, fmt::format("the name '{}' must be up to 64 letters, digits, '_' and '-', not "
                             "begin with '-', and not be '{}'",
                             name, kServerName));
    }
    if (std::ranges::count(plan_.agents, name, &AgentPlan::name) > 0) {
      fail(node, fmt::format("two agents are named '{}'", name));
    }
    return name;
  }

  net::Address read_address(const toml::table& member) const {
    const toml::node& node = require(member, "address");
    const std::string& written = string(node);
    net::Address address = at(node, [&] { return net::Address::parse(written); });
    if (address.host == "*") fail(node, "an address must name a host; '*' is for --listen");
    const auto has_it = [&](const AgentPlan& agent) { return agent.address.text() == written; };
    if (std::ranges::any_of(plan_.agents, has_it)) {
      fail(node, fmt::format("two members have the address {}", address.text()));
    }
    return address;
  }

  KeyPlan read_keys(const toml::table& member) const {
    const toml::node* public_key = member.get("public_key");
    const toml::node* file = member.get("key");
    if (!plan_.agents.empty() && plan_.has_keys() != (public_key != nullptr)) {
      fail(member, fmt::format("either every member has a public_key or none has, and this one "
                               "differs from {}",
                               plan_.agents.front().name));
    }
    if (public_key == nullptr) {
      if (file != nullptr) fail(*file, "a member with a key needs its public_key too");
      return {};
    }
    KeyPlan keys{.public_key = string(*public_key)};
    if (!is_key(keys.public_key)) {
      fail(*public_key, "a public_key must be the 40 characters that covey keygen prints");
    }
    for (const AgentPlan& agent : plan_.agents) {
      if (agent.keys.public_key != keys.public_key) continue;
      fail(*public_key, fmt::format("{} has this public_key too; each needs its own", agent.name));
    }
    if (file != nullptr) keys.file = string(*file);
    return keys;
  }

  KeyRange read_range(const toml::node& node) const {
    const std::string_view range = string(node);
    const auto member_id = static_cast<MemberId>(plan_.agents.size());
    if (range.size() == 1 && is_letter(range[0])) {
      return {symbol_key(range[0], 0), symbol_key(range[0], kIndexMask), member_id};
    }
    const std::size_t dash = range.find('-');
    const std::optional<Key> first = parse_whole_number(range.substr(0, dash));
    const std::optional<Key> last =
        dash == std::string_view::npos ? first : parse_whole_number(range.substr(dash + 1));
    if (!first || !last) {
      fail(node,
           fmt::format("the poses '{}' must read FIRST-LAST, or be one id or a letter", range));
    }
    return {*first, *last, member_id};
  }

  void read_poses(const toml::node& poses) {
    std::vector<KeyRange> ranges = plan_.ownership.ranges();
    for (const toml::node& range : list(poses)) ranges.push_back(read_range(range));
    plan_.ownership = at(poses, [&] { return Ownership(std::move(ranges)); });
  }

  void read_agent(const toml::table& entry) {
    if (plan_.agents.size() == kMaxAgents) {
      fail(entry, fmt::format("a team has at most {} agents", kMaxAgents));
    }
    allow_only(entry, {"name", "address", "input", "public_key", "key", "poses"});
    AgentPlan agent{.name = read_name(require(entry, "name")), .address = read_address(entry)};
    if (const toml::node* input = entry.get("input")) agent.input = string(*input);
    agent.keys = read_keys(entry);
    if (plan_.problem().traits().has_ownership) read_poses(require(entry, "poses"));
    plan_.agents.push_back(std::move(agent));
  }

  TeamPlan plan_;
};

}  // namespace

std::string format_team_file(const TeamPlan& plan) {
  std::string text = fmt::format(
      "# A Covey team. Every member needs the same copy.\nformat = {}\nid = {}\n\n[settings]\n",
      kTeamFileFormat, quote(plan.identity().id));
  Settings as_profile = plan.settings;
  as_profile.network = as_profile.profile.defaults();
  for (const NamedSetting& setting : list_settings(plan.settings)) {
    // A value that equals the profile's is commented out. Otherwise it would override any profile
    // that the user edits in later.
    if (is_link_setting(setting.name) &&
        find_setting(setting.name)->print(as_profile) == setting.value) {
      text += "# ";
    }
    text += fmt::format("{} = {}\n", setting.name, format_value(setting.value));
  }
  if (plan.has_server()) {
    text += fmt::format("\n[server]\naddress = {}\n", quote(plan.server.text()));
    text += format_keys(plan.server_keys);
  }
  for (MemberId member_id = 0; member_id < plan.agents.size(); ++member_id)
    text += format_agent(plan, member_id);
  return text;
}

TeamPlan parse_team_file(std::string_view text, std::string_view file) {
  return TeamFileReader(file).read(text);
}

TeamPlan read_team_file(const std::filesystem::path& path) {
  TeamPlan plan = parse_team_file(read_file(path), path.string());
  const auto locate = [&](std::filesystem::path& file) {
    if (!file.empty()) file = path.parent_path() / file;
  };
  for (AgentPlan& agent : plan.agents) locate(agent.input);
  for (MemberId member_id = 0; member_id < plan.members(); ++member_id)
    locate(plan.keys(member_id).file);
  return plan;
}

}  // namespace covey
