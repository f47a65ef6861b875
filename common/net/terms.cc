#include "common/net/terms.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/hash.h"
#include "common/base/printable.h"
#include "covey/v1/membership.pb.h"

namespace covey::net {
namespace {

std::string encode(const Terms::List& list) {
  v1::Terms wire;
  for (const auto& [name, value] : list) {
    v1::Terms::Term& term = *wire.add_terms();
    term.set_name(name);
    term.set_value(value);
  }
  return wire.SerializeAsString();
}

std::string_view value_in(const Terms::List& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &Terms::List::value_type::first);
  return found == list.end() ? "not set" : std::string_view(found->second);
}

}  // namespace

Terms::Terms(List list)
    : list_(std::move(list)),
      encoded_(encode(list_)),
      digest_(static_cast<std::uint32_t>(hash_of(encoded_) >> 32U)) {}

std::optional<std::string> Terms::difference(std::string_view theirs) const {
  v1::Terms wire;
  if (!wire.ParseFromArray(theirs.data(), static_cast<int>(theirs.size()))) return std::nullopt;
  List other;
  for (const v1::Terms::Term& term : wire.terms()) other.emplace_back(term.name(), term.value());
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
