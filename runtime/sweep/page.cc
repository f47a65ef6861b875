#include "runtime/sweep/page.h"

#include <cstddef>
#include <nlohmann/json.hpp>
#include <optional>
#include <string_view>
#include <vector>

#include "common/page/page.h"
#include "runtime/sweep/comparison.h"
#include "runtime/sweep/store.h"

namespace covey::sweep {
namespace {

using Json = nlohmann::json;

constexpr int kPageFormat = 1;
constexpr std::string_view kScript =
#include "runtime/sweep/page.js.inc"
    ;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json encode(const Entry& entry, const std::vector<Row>& rows) {
  Json json = {{"name", entry.name}, {"good", entry.is_good}, {"proved", entry.is_proved}};
  for (const char* figure : {"cost", "excess", "seconds", "hops", "bytes_sent"}) {
    const auto found = entry.figures.find(figure);
    if (found == entry.figures.end()) continue;
    const auto [minimum, median, maximum] = found->second;
    json[figure] = {{"least", minimum}, {"median", median}, {"most", maximum}};
  }
  for (const std::size_t index : entry.rows) {
    const auto& [run, measures] = rows[index];
    json["runs"].push_back({{"seed", run.seed},
                            {"status", measures.status},
                            {"reason", measures.reason},
                            {"folder", folder_of(run).string()}});
  }
  return json;
}

Json encode(const Task& task, const std::vector<Row>& rows) {
  Json json = {{"input", task.input},
               {"objective", task.objective},
               {"agents", or_null(task.agents)},
               {"network", task.network},
               {"fastest", or_null(task.fastest)},
               {"leanest", or_null(task.leanest)},
               {"fastest_proved", or_null(task.fastest_proved)}};
  for (const Entry& entry : task.entries) json["entries"].push_back(encode(entry, rows));
  return json;
}

}  // namespace

std::string format_comparison_page(const Sweep& sweep) {
  Json json = {{"format", kPageFormat},
               {"name", sweep.name},
               {"csv", kCsvFile},
               {"good_enough", kGoodEnough}};
  for (const Task& task : compare(sweep.rows)) json["tasks"].push_back(encode(task, sweep.rows));
  return format_page("Covey sweep: " + sweep.name, {kScript},
                     json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace covey::sweep
