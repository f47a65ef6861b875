#include "runtime/config/toml_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "common/report/record.h"

namespace covey {

toml::table TomlReader::parse(std::string_view text) const {
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(file_, error.source().begin.line, error.description());
  }
}

void TomlReader::fail(const toml::node& node, std::string_view cause) const {
  throw InputError(file_, std::max<std::size_t>(node.source().begin.line, 1), cause);
}

const toml::node& TomlReader::require(const toml::table& parent, std::string_view key) const {
  const toml::node* node = parent.get(key);
  if (node == nullptr) fail(parent, fmt::format("'{}' is missing", key));
  return *node;
}

void TomlReader::allow_only(const toml::table& parent,
                            const std::vector<std::string_view>& known) const {
  for (const auto& [key, node] : parent) {
    if (std::ranges::find(known, key.str()) != known.end()) continue;
    fail(node, fmt::format("the key '{}' is unknown; the keys here are: {}", key.str(),
                           fmt::join(known, ", ")));
  }
}

const toml::table& TomlReader::table(const toml::node& node) const {
  if (!node.is_table()) fail(node, "this must be a table");
  return *node.as_table();
}

const toml::array& TomlReader::list(const toml::node& node) const {
  if (node.is_table())
    fail(node, "this must be a list; head each of its tables [[name]], not [name]");
  if (!node.is_array() || node.as_array()->empty()) fail(node, "this must be a list, not empty");
  return *node.as_array();
}

const std::string& TomlReader::string(const toml::node& node) const {
  if (!node.is_string()) fail(node, "this must be a string, in quotes");
  return node.as_string()->get();
}

std::string TomlReader::text(const toml::node& node) const {
  if (const auto* integer = node.as_integer()) return to_text(integer->get());
  if (const auto* real = node.as_floating_point()) return to_text(real->get());
  if (const auto* truth = node.as_boolean()) return truth->get() ? "on" : "off";
  if (!node.is_string()) fail(node, "this must be a string or a number");
  return string(node);
}

}  // namespace covey
