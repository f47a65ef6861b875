#pragma once

// Steps that most commands take.

#include <fmt/format.h>

#include <filesystem>
#include <memory>
#include <string>

#include "cli/commands.h"
#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/report/output.h"
#include "runtime/config/team_plan.h"
#include "runtime/input/graph_dataset.h"

namespace covey::cli {

inline std::filesystem::path output_folder(const Request& request) {
  std::filesystem::path folder = request.out.value_or(kDefaultFolder);
  check_output_folder(folder);
  return folder;
}

inline void say(const Request& request, const std::string& text) {
  if (!request.quiet) fmt::print("{}", text);
}

/// Warns if the emulator loses packets above TCP, where the loss costs far less than a real one.
inline void warn_if_loss_is_hidden(const TeamPlan& plan) {
  if (plan.settings.transport != net::TransportChoice::kTcp || !plan.emulates_loss()) return;
  log_warning(
      "TCP does not see the loss that is emulated, so with --transport tcp this run does not "
      "predict a real lossy link, where TCP is far slower");
}

/// Loads the request's input and its reference, whichever problem the settings name.
inline std::unique_ptr<Dataset> load(const Request& request) {
  if (request.describes_scene && !request.inputs.empty()) {
    throw InputError("--scene, --frames and --landmarks are for a generated scene, not an input");
  }
  const Problem& problem = problem_of(request.settings.problem);
  std::unique_ptr<Dataset> dataset =
      problem.load({request.inputs, request.scene}, request.settings);
  dataset->read_reference(request.reference);
  return dataset;
}

/// Loads the input and the reference of a command that takes only pose graphs.
inline GraphDataset load_graph(const Request& request) {
  GraphDataset dataset(request.inputs, read_options(request.settings));
  dataset.read_reference(request.reference);
  return dataset;
}

}  // namespace covey::cli
