#include "runtime/config/network_profile.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <ranges>
#include <utility>

#include "common/io/atomic_file.h"
#include "common/io/text.h"
#include "runtime/config/setting_kinds.h"
#include "runtime/config/toml_reader.h"

namespace covey {
namespace {

using namespace std::chrono_literals;
using net::Conditions;
using net::Seconds;
using Names = std::vector<std::string>;
using Rule = NetworkProfile::Rule;
using Keys = std::vector<std::string_view>;

constexpr Seconds kMinProfileInterval = 1ms;
constexpr std::size_t kLongestText = 1 << 16;

const auto& built_in() {
  using Entry = std::pair<std::string_view, Conditions>;
  static const std::array profiles{
      Entry{"none", {}}, Entry{"lan", {.delay = 200us, .jitter = 50us, .bits_per_second = 1e9}},
      Entry{"wifi",
            {.delay = 5ms,
             .jitter = 3ms,
             .drop = 0.01,
             .bits_per_second = 20e6,
             .burst = 100ms,
             .calm = 10s}},
      // The mean delay, the loss and the peak rate in the tunnels: table 6.7 of Tian's thesis
      // (2023).
      Entry{"field", {.delay = 100ms, .jitter = 50ms, .drop = 0.4555, .bits_per_second = 16.8e6}},
      Entry{"radio", {.delay = 150ms, .jitter = 30ms, .drop = 0.05, .bits_per_second = 250e3}}};
  return profiles;
}

const Conditions* find_built_in(std::string_view name) {
  for (const auto& [known, conditions] : built_in()) {
    if (known == name) return &conditions;
  }
  return nullptr;
}

bool is_among(const Names& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

Keys with_conditions(Keys keys) {
  keys.insert(keys.end(), {"like", "delay", "jitter", "drop", "bandwidth", "burst", "calm"});
  return keys;
}

class ProfileReader : public TomlReader {
 public:
  using TomlReader::TomlReader;

  /// Returns a function that applies the table's values to a link's conditions. The other values,
  /// and the outages, are left as they are.
  std::function<void(Conditions&)> change(const toml::table& entry) const {
    const auto delay = value(entry, "delay", kind::link_time());
    const auto jitter = value(entry, "jitter", kind::link_time());
    const auto drop = value(entry, "drop", kind::fraction(kind::Zero::kAllowed));
    const auto bandwidth = value(entry, "bandwidth", kind::bandwidth());
    const auto burst = time(entry, "burst", Seconds::zero());
    const auto calm = time(entry, "calm", kMinProfileInterval);
    if ((burst > Seconds::zero()) != calm.has_value())
      fail(entry, "a burst above 0 and a calm go together");
    return [=, like = model(entry)](Conditions& link) {
      const Conditions base = like != nullptr ? *like : link;
      link = {delay.value_or(base.delay),
              jitter.value_or(base.jitter),
              drop.value_or(base.drop),
              bandwidth.value_or(base.bits_per_second),
              burst.value_or(base.burst),
              calm.value_or(base.calm),
              link.outages};
    };
  }

  std::vector<Rule> rules(const toml::table& root) const {
    std::vector<Rule> all;
    if (const toml::node* links = root.get("link")) {
      for (const toml::node& entry : list(*links)) all.push_back(link(table(entry)));
    }
    if (const toml::node* outages = root.get("outage")) {
      for (const toml::node& entry : list(*outages)) all.push_back(outage(table(entry)));
    }
    return all;
  }

 private:
  template <class Value>
  std::optional<Value> value(const toml::table& entry, std::string_view key,
                             const SettingKind<Value>& kind) const {
    const toml::node* node = entry.get(key);
    if (node == nullptr) return std::nullopt;
    const std::optional<Value> read = kind.parse(text(*node));
    if (!read) fail(*node, fmt::format("{} is '{}', but must be {}", key, text(*node), kind.rule));
    return read;
  }

  std::optional<Seconds> time(const toml::table& entry, std::string_view key, Seconds least) const {
    return value(entry, key, kind::time_from(least));
  }

  const Conditions* model(const toml::table& entry) const {
    const toml::node* node = entry.get("like");
    if (node == nullptr) return nullptr;
    const Conditions* found = find_built_in(string(*node));
    if (found == nullptr) {
      fail(*node, fmt::format("like is '{}', but must be one of: {}", string(*node),
                              fmt::join(NetworkProfile::built_in_names(), ", ")));
    }
    return found;
  }

  /// Returns the name, or list of names, under `key`. Empty if the key is absent.
  Names names(const toml::table& entry, std::string_view key) const {
    const toml::node* node = entry.get(key);
    if (node == nullptr) return {};
    if (!node->is_array()) return {string(*node)};
    Names all;
    for (const toml::node& name : list(*node)) all.push_back(string(name));
    return all;
  }

  /// Returns a rule that covers the links that match all of the table's from, to, between and
  /// around.
  Rule covering(const toml::table& entry) const {
    const Names senders = names(entry, "from");
    const Names receivers = names(entry, "to");
    const Names between = names(entry, "between");
    const Names around = names(entry, "around");
    if (between.size() == 1)
      fail(entry, "between needs two names or more; for all of one member's links, use around");
    Rule rule{.covers = [=](const std::string& from, const std::string& to) {
      return (senders.empty() || is_among(senders, from)) &&
             (receivers.empty() || is_among(receivers, to)) &&
             (between.empty() || (is_among(between, from) && is_among(between, to))) &&
             (around.empty() || is_among(around, from) != is_among(around, to));
    }};
    for (const Names* some : {&senders, &receivers, &between, &around})
      rule.names.insert(rule.names.end(), some->begin(), some->end());
    return rule;
  }

  Rule link(const toml::table& entry) const {
    allow_only(entry, with_conditions({"between", "around", "from", "to"}));
    Rule rule = covering(entry);
    rule.change = change(entry);
    return rule;
  }

  Rule outage(const toml::table& entry) const {
    allow_only(entry, {"between", "around", "from", "to", "start", "length", "every"});
    const net::Outage outage{time(entry, "start", Seconds::zero()).value_or(Seconds::zero()),
                             time(entry, "length", kMinProfileInterval).value_or(net::kForever),
                             time(entry, "every", kMinProfileInterval).value_or(net::kForever)};
    if (entry.contains("every") && outage.length >= outage.period)
      fail(entry, "an outage that repeats needs a length that is less than every");
    Rule rule = covering(entry);
    rule.change = [outage](Conditions& link) { link.outages.push_back(outage); };
    return rule;
  }
};

}  // namespace

std::vector<std::string_view> NetworkProfile::built_in_names() {
  const auto names = std::views::keys(built_in());
  return {names.begin(), names.end()};
}

bool NetworkProfile::is_name_or_toml(std::string_view text) {
  return find_built_in(text) != nullptr || text.find_first_of("=\n") != std::string_view::npos;
}

NetworkProfile NetworkProfile::parse(std::string_view text, std::string_view file) {
  NetworkProfile profile;
  profile.text_ = text;
  if (const Conditions* known = find_built_in(text)) {
    profile.defaults_ = *known;
    return profile;
  }
  if (text.size() > kLongestText)
    throw InputError(
        fmt::format("{} is longer than the {} bytes that a profile may have", file, kLongestText));
  const ProfileReader reader(file);
  const toml::table root = reader.parse(text);
  if (root.empty()) reader.fail(root, "it says nothing of the network");
  reader.allow_only(root, with_conditions({"link", "outage"}));
  reader.change(root)(profile.defaults_);
  profile.rules_ = reader.rules(root);
  return profile;
}

NetworkProfile NetworkProfile::load(const std::string& name_or_path) {
  if (find_built_in(name_or_path) != nullptr) return parse(name_or_path);
  std::error_code ignored;
  if (!std::filesystem::exists(name_or_path, ignored)) {
    throw InputError(fmt::format("--network is '{}', but must be a TOML file, or one of: {}",
                                 name_or_path, fmt::join(built_in_names(), ", ")));
  }
  std::string text = decode_text(read_file(name_or_path), name_or_path);
  if (!text.ends_with('\n')) text += '\n';
  return parse(text, name_or_path);
}

Conditions NetworkProfile::link(Conditions defaults, const std::string& from,
                                const std::string& to) const {
  for (const Rule& rule : rules_) {
    if (rule.covers(from, to)) rule.change(defaults);
  }
  return defaults;
}

Conditions NetworkProfile::slowest(const Conditions& defaults) const {
  Conditions worst = defaults;
  for (const Rule& rule : rules_) {
    Conditions link = defaults;
    rule.change(link);
    worst.delay = std::max(worst.delay, link.delay);
    worst.jitter = std::max(worst.jitter, link.jitter);
    if (link.bits_per_second > 0 &&
        (worst.bits_per_second == 0 || link.bits_per_second < worst.bits_per_second)) {
      worst.bits_per_second = link.bits_per_second;
    }
  }
  return worst;
}

void NetworkProfile::check_names(const Names& members) const {
  for (const Rule& rule : rules_) {
    for (const std::string& name : rule.names) {
      if (is_among(members, name)) continue;
      throw InputError(fmt::format("the network profile names '{}', but the team is: {}", name,
                                   fmt::join(members, ", ")));
    }
    const auto sends_on_one = [&](const std::string& from) {
      return std::ranges::any_of(
          members, [&](const std::string& to) { return from != to && rule.covers(from, to); });
    };
    if (rule.names.empty() || std::ranges::any_of(members, sends_on_one)) continue;
    throw InputError(fmt::format("the network profile's table that names {} covers no link",
                                 fmt::join(rule.names, ", ")));
  }
}

}  // namespace covey
