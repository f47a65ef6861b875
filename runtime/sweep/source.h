#pragma once

// A file or folder that a sweep's runs read, identified by its content and not by its path.

#include <cstdint>
#include <filesystem>

#include "runtime/problem/problem.h"

namespace covey::sweep {

struct Source {
  /// Reads the file or folder, and computes its digest. Throws InputError if it cannot be read.
  static Source read(const std::filesystem::path& path);

  /// Returns whether the content differs from when it was read, or cannot be read now.
  bool has_changed() const;

  /// The absolute path, which on a command line is never taken for a flag.
  std::filesystem::path path;
  /// The kind of problem in the file, if it is an input.
  ProblemKind problem = ProblemKind::kGraph;
  std::uint64_t digest = 0;
};

}  // namespace covey::sweep
