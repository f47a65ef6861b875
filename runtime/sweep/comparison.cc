#include "runtime/sweep/comparison.h"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "common/report/outcome.h"

namespace covey::sweep {
namespace {

/// A graph without loops costs nothing but rounding error, of which a fraction means nothing.
constexpr double kNegligibleCost = 1e-9;

/// Returns all that determines a run's optimum. The network does not, so runs on a slow network are
/// compared with the cost reached on a fast one.
auto group_key(const Run& run) {
  return std::tuple(run.input, run.objective, run.agents, run.seed);
}

using LowestCosts = std::map<decltype(group_key({})), double>;

Status status_of(const Row& row) {
  return parse_status(row.measures.status).value_or(Status::kFailed);
}

/// Returns the run's cost, or nullopt if it left out a part of the graph, and so of the cost.
std::optional<double> whole_cost(const Row& row) {
  const Status status = status_of(row);
  const bool is_cut_replay = status == Status::kStopped && row.run.values.contains("replay") &&
                             row.run.values.at("replay") != "none";
  if (status == Status::kPartial || status == Status::kFailed || is_cut_replay) return std::nullopt;
  return row.measures.figure("cost");
}

std::vector<Task> group(const std::vector<Row>& rows) {
  std::vector<Task> tasks;
  std::map<std::tuple<std::string, std::string, std::optional<int>, std::string>, std::size_t>
      known;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Run& run = rows[index].run;
    const auto [place, is_new] =
        known.try_emplace({run.input, run.objective, run.agents, run.conditions}, tasks.size());
    if (is_new) tasks.push_back({run.input, run.objective, run.agents, run.conditions});
    Task& task = tasks[place->second];
    if (const auto agents = rows[index].measures.figure("agents"); agents && !task.agents) {
      task.agents = static_cast<int>(*agents);
    }
    const auto entry = std::ranges::find(task.entries, run.variant, &Entry::name);
    (entry != task.entries.end() ? *entry : task.entries.emplace_back(Entry{run.variant}))
        .rows.push_back(index);
  }
  return tasks;
}

LowestCosts lowest_costs(const std::vector<Row>& rows) {
  LowestCosts lowest;
  for (const Row& row : rows) {
    const std::optional<double> cost = whole_cost(row);
    if (!cost) continue;
    double& minimum = lowest.try_emplace(group_key(row.run), *cost).first->second;
    minimum = std::min(minimum, *cost);
  }
  return lowest;
}

Spread spread_of(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t size = values.size();
  return {values.front(), (values[(size - 1) / 2] + values[size / 2]) / 2, values.back()};
}

void summarise_entry(Entry& entry, const std::vector<Row>& rows, const LowestCosts& lowest) {
  std::map<std::string, std::vector<double>> samples;
  Status worst = Status::kCertified;
  for (const std::size_t index : entry.rows) {
    const Row& row = rows[index];
    if (row.measures.status == kPending) continue;
    worst = std::max(worst, status_of(row));
    for (const auto& [name, value] : row.measures.figures) samples[name].push_back(value);
    if (const std::optional<double> cost = whole_cost(row)) {
      const double minimum = lowest.at(group_key(row.run));
      samples["excess"].push_back(
          *cost < kNegligibleCost ? 0 : (*cost - minimum) / std::max(minimum, kNegligibleCost));
    }
  }
  for (auto& [name, values] : samples) entry.figures[name] = spread_of(std::move(values));
  const auto has = [&](const char* name) { return entry.figures.contains(name); };
  entry.is_good = worst <= Status::kConverged && has("seconds") && has("hops") &&
                  has("bytes_sent") && has("excess") &&
                  entry.figures.at("excess").maximum <= kGoodEnough;
  entry.is_proved = entry.is_good && worst == Status::kCertified;
}

double median(const Entry& entry, const std::string& figure) {
  const auto found = entry.figures.find(figure);
  return found == entry.figures.end() ? std::numeric_limits<double>::infinity()
                                      : found->second.median;
}

std::optional<std::size_t> best(const std::vector<Entry>& entries, bool Entry::* qualifies,
                                const std::string& figure) {
  std::optional<std::size_t> found;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (!(entries[index].*qualifies)) continue;
    if (!found || median(entries[index], figure) < median(entries[*found], figure)) found = index;
  }
  return found;
}

}  // namespace

std::vector<Task> compare(const std::vector<Row>& rows) {
  std::vector<Task> tasks = group(rows);
  const LowestCosts lowest = lowest_costs(rows);
  for (Task& task : tasks) {
    for (Entry& entry : task.entries) summarise_entry(entry, rows, lowest);
    std::ranges::sort(task.entries, {}, [](const Entry& entry) {
      return std::tuple(!entry.is_good, median(entry, "seconds"), entry.rows.front());
    });
    task.fastest = best(task.entries, &Entry::is_good, "seconds");
    task.leanest = best(task.entries, &Entry::is_good, "bytes_sent");
    task.fastest_proved = best(task.entries, &Entry::is_proved, "seconds");
  }
  return tasks;
}

}  // namespace covey::sweep
