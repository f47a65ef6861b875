#include "runtime/sweep/sweep.h"

#include <fmt/format.h>

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/io/atomic_file.h"
#include "common/os/signals.h"
#include "runtime/sweep/attempt.h"
#include "runtime/sweep/csv.h"
#include "runtime/sweep/page.h"
#include "runtime/sweep/progress_bar.h"
#include "runtime/sweep/store.h"

namespace covey::sweep {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

/// Writing the CSV and the page after every run would make a long sweep quadratic.
constexpr std::chrono::seconds kBetweenWrites{5};

/// Throws InputError if the output folder is inside an input, which each run would then change.
void refuse_folder_within_input(const Grid& grid, const fs::path& folder) {
  const fs::path out = fs::weakly_canonical(fs::absolute(folder));
  for (const Choice& input : grid.inputs) {
    for (const Source& source : input.sources) {
      if (!problem_of(source.problem).traits().reads_whole_folders) continue;
      if (*out.lexically_relative(fs::canonical(source.path)).begin() == "..") continue;
      throw InputError(grid.file, input.line,
                       fmt::format("--out {} lies within the input {}; choose a folder outside it",
                                   folder.string(), input.name));
    }
  }
}

Sweep resume(const Grid& grid, std::vector<Run> runs, const Store& store) {
  Sweep sweep{.name = fs::path(grid.file).filename().string()};
  for (Run& run : runs) {
    const std::optional<Measures> earlier = store.load(run);
    if (earlier) ++sweep.reused;
    sweep.rows.push_back({std::move(run), earlier.value_or(Measures{})});
  }
  return sweep;
}

void publish(const Sweep& sweep, const fs::path& folder) {
  StagedFiles files;
  files.add(folder / kCsvFile, format_csv(sweep.rows));
  files.add(folder / kPageFile, format_comparison_page(sweep));
  files.commit();
}

void announce(const Row& row, const ProgressBar& bar, std::size_t total) {
  const auto& [run, measures] = row;
  if (measures.status == kFailed) {
    bar.wipe();
    log_warning("{}/{} {}: failed: {}", bar.done(), total, run.title(), measures.reason);
  } else if (!bar.visible()) {
    log_info("{}/{} {}: {} in {:.2f} s", bar.done(), total, run.title(), measures.status,
             measures.figure("seconds").value_or(0));
  }
}

}  // namespace

Sweep run_grid(const Grid& grid, const fs::path& folder, bool shows_progress) {
  std::vector<Run> runs = list_runs(grid);
  refuse_folder_within_input(grid, folder);
  const Store store(folder);
  Sweep sweep = resume(grid, std::move(runs), store);
  SignalQueue::instance();

  ProgressBar bar(sweep.reused, sweep.rows.size(), shows_progress);
  std::map<std::string, Measures> made;
  publish(sweep, folder);
  std::size_t published = bar.done();
  Clock::time_point written = Clock::now();
  const auto tick = [&](const Run& run) {
    bar.show(run.title());
    if (published == bar.done() || Clock::now() - written < kBetweenWrites) return;
    publish(sweep, folder);
    published = bar.done();
    written = Clock::now();
  };
  for (Row& row : sweep.rows) {
    if (row.measures.status != kPending) continue;
    const Run& run = row.run;
    if (!made.contains(run.id)) {
      const auto measures = attempt(run, store.place(run), [&] { tick(run); });
      if (!measures) break;
      store.save(run, *measures);
      made[run.id] = *measures;
    }
    row.measures = made.at(run.id);
    bar.advance();
    announce(row, bar, sweep.rows.size());
  }
  publish(sweep, folder);
  return sweep;
}

}  // namespace covey::sweep
