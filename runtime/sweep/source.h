#pragma once

// A file or folder that runs read, known by what it holds and not by where it is.

#include <cstdint>
#include <filesystem>

#include "runtime/problem/problem.h"

namespace covey::sweep {

struct Source {
  /// Throws InputError unless it is a file or folder that can be read.
  static Source read(const std::filesystem::path& path);

  /// Whether it no longer holds what it did, or cannot be read now.
  bool has_changed() const;

  /// Absolute, so that it is never taken for a flag.
  std::filesystem::path path;
  /// What it holds, if it is an input.
  ProblemKind problem = ProblemKind::kGraph;
  std::uint64_t digest = 0;
};

}  // namespace covey::sweep
