#pragma once

// The folders of a sweep's runs. A run counts as made once its run.json is there. That is written
// last and atomically, so however a sweep ends, it never leaves a run half recorded.

#include <filesystem>
#include <optional>

#include "common/os/descriptor.h"
#include "runtime/sweep/measures.h"
#include "runtime/sweep/runs.h"

namespace covey::sweep {

/// Returns the run's folder, relative to the sweep's folder.
std::filesystem::path folder_of(const Run& run);

/// Saves and loads each run's measures, so that an interrupted sweep can be resumed.
class Store {
 public:
  /// Makes the folder, and locks it. Throws InputError if another sweep is running there.
  explicit Store(const std::filesystem::path& folder);

  std::filesystem::path place(const Run& run) const { return folder_ / folder_of(run); }

  /// Returns the run's saved measures, or nullopt if it is still to be made: it never was, it
  /// failed, lost a member or was interrupted, or its file is damaged. Throws InputError if the
  /// file has another format.
  std::optional<Measures> load(const Run& run) const;

  void save(const Run& run, const Measures& measures) const;

 private:
  std::filesystem::path folder_;
  Descriptor lock_;
};

}  // namespace covey::sweep
