#pragma once

// Steps that most commands take.

#include <fmt/core.h>

#include <filesystem>
#include <string>

#include "cli/commands.h"
#include "common/report/output.h"
#include "deploy/dataset.h"

namespace covey::cli {

inline std::filesystem::path output_folder(const Request& request) {
  std::filesystem::path folder = request.out.value_or(kDefaultFolder);
  check_output_folder(folder);
  return folder;
}

inline void say(const Request& request, const std::string& text) {
  if (!request.quiet) fmt::print("{}", text);
}

inline Dataset load(const Request& request) {
  return load_dataset(request.inputs, request.reference, read_options(request.settings));
}

}  // namespace covey::cli
