#include "runtime/sweep/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/report/summary.h"
#include "runtime/sweep/comparison.h"

namespace covey::sweep {
namespace {

std::string line(std::string_view label, std::string_view text) {
  return fmt::format("{:<16}{}\n", label, text);
}

std::string pick(std::string_view label, const Task& task, std::optional<std::size_t> index) {
  if (!index) return "";
  const Entry& entry = task.entries[*index];
  const auto median = [&](const char* figure) { return entry.figures.at(figure).median; };
  return line(label, fmt::format("{}: {:.2f} s, {:.0f} hops, {}, {}", entry.name, median("seconds"),
                                 median("hops"),
                                 format_bytes(static_cast<std::uint64_t>(median("bytes_sent"))),
                                 entry.is_proved ? "certified" : "no proof"));
}

std::string format_task(const Task& task) {
  std::string text = fmt::format("{} ({})", task.input, task.objective);
  if (task.agents) text += fmt::format(", {} robot{}", *task.agents, *task.agents == 1 ? "" : "s");
  text += fmt::format(", network {}\n", task.network);
  if (std::ranges::all_of(task.entries, [](const Entry& entry) { return entry.figures.empty(); }))
    return text + "  no run has a result\n";
  if (!task.fastest) {
    return text +
           fmt::format("  no method finished within {}% of the lowest cost\n", 100 * kGoodEnough);
  }
  text += pick("  fastest", task, task.fastest) + pick("  fewest bytes", task, task.leanest);
  if (task.fastest_proved != task.fastest && task.fastest_proved != task.leanest) {
    text += pick("  with a proof", task, task.fastest_proved);
  }
  return text;
}

}  // namespace

std::string format_summary(const Sweep& sweep, const std::filesystem::path& folder) {
  std::string text;
  for (const Task& task : compare(sweep.rows)) text += format_task(task);
  std::vector<std::string> counts;
  for (const char* status :
       {"certified", "verified", "converged", "partial", "stopped", kFailed, kPending}) {
    if (const std::size_t count = sweep.count(status))
      counts.push_back(fmt::format("{} {}", count, status));
  }
  text += '\n' + line("runs", fmt::format("{}: {}", sweep.rows.size(), fmt::join(counts, ", ")));
  if (sweep.reused > 0)
    text += line("reused", fmt::format("{} from an earlier sweep", sweep.reused));
  if (sweep.count(kPending) > 0) text += line("interrupted", "the same command goes on from here");
  return text + line("files", fmt::format("{}: {}, {} and a folder for each run", folder.string(),
                                          kPageFile, kCsvFile));
}

}  // namespace covey::sweep
