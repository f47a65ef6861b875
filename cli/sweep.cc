#include "cli/sweep.h"

#include <filesystem>

#include "cli/steps.h"
#include "runtime/sweep/grid_file.h"
#include "runtime/sweep/summary.h"
#include "runtime/sweep/sweep.h"

namespace covey::cli {

Exit sweep(const Request& request) {
  const std::filesystem::path folder = output_folder(request);
  const covey::sweep::Sweep done = covey::sweep::run_grid(
      covey::sweep::read_grid(request.inputs.front()), folder, !request.quiet);
  say(request, covey::sweep::format_summary(done, folder));
  if (done.count(covey::sweep::kPending) > 0) return Exit::kStopped;
  return done.count(covey::sweep::kFailed) == done.rows.size() ? Exit::kFailure : Exit::kSuccess;
}

}  // namespace covey::cli
