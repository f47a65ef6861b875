#include "runtime/sweep/measures.h"

#include <nlohmann/json.hpp>

namespace covey::sweep {

std::optional<double> Measures::figure(const std::string& name) const {
  const auto found = figures.find(name);
  return found == figures.end() ? std::nullopt : std::optional(found->second);
}

Measures measures_of(std::string_view report) {
  using Json = nlohmann::json;
  const Json json = Json::parse(report);
  Measures measures{.status = json.at("status"), .reason = json.at("reason")};
  const auto take = [&](const Figure& figure) {
    const Json::json_pointer place(figure.place);
    if (json.contains(place) && json.at(place).is_number()) {
      measures.figures[figure.name] = json.at(place);
    }
  };
  take({"agents", "/settings/agents"});
  for (const Figure& figure : kFigures) take(figure);
  return measures;
}

}  // namespace covey::sweep
