#include "common/net/membership/shared_config.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/base/hash.h"
#include "common/base/printable.h"
#include "covey/v1/membership.pb.h"

namespace covey::net {
namespace {

std::string encode(const SharedConfig::List& list) {
  v1::SharedConfig wire;
  for (const auto& [name, value] : list) {
    v1::SharedConfig::Entry& entry = *wire.add_entries();
    entry.set_name(name);
    entry.set_value(value);
  }
  return wire.SerializeAsString();
}

std::string_view value_in(const SharedConfig::List& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &SharedConfig::List::value_type::first);
  return found == list.end() ? "not set" : std::string_view(found->second);
}

}  // namespace

SharedConfig::SharedConfig(List list)
    : list_(std::move(list)),
      encoded_(encode(list_)),
      digest_(static_cast<std::uint32_t>(hash_of(encoded_) >> 32U)) {}

std::optional<std::string> SharedConfig::difference(std::string_view theirs) const {
  v1::SharedConfig wire;
  if (!wire.ParseFromArray(theirs.data(), static_cast<int>(theirs.size()))) return std::nullopt;
  List other;
  for (const v1::SharedConfig::Entry& entry : wire.entries())
    other.emplace_back(entry.name(), entry.value());
  for (const List* list : {&list_, &std::as_const(other)}) {
    for (const auto& [name, value] : *list) {
      const std::string_view here = value_in(list_, name);
      const std::string_view there = list == &other ? value : value_in(other, name);
      if (here == there) continue;
      return fmt::format("{} is {} there and {} here", printable(name), printable(there), here);
    }
  }
  return std::nullopt;
}

}  // namespace covey::net
