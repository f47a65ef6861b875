#pragma once

// The folders of a sweep's runs. A run counts as made once its run.json is there, which is written
// last and atomically, so that no way of ending a sweep can leave half of one.

#include <filesystem>
#include <optional>

#include "common/os/descriptor.h"
#include "runtime/sweep/measures.h"
#include "runtime/sweep/runs.h"

namespace covey::sweep {

/// Relative to the sweep's folder.
std::filesystem::path folder_of(const Run& run);

class Store {
 public:
  /// Makes the folder, and keeps other sweeps out of it. Throws InputError if one is there.
  explicit Store(const std::filesystem::path& folder);

  std::filesystem::path place(const Run& run) const { return folder_ / folder_of(run); }

  /// Nothing if the run is still to be made: it never was, it failed, lost a member or was
  /// interrupted, or its file is damaged. Throws InputError if the file is of another format.
  std::optional<Measures> load(const Run& run) const;

  void save(const Run& run, const Measures& measures) const;

 private:
  std::filesystem::path folder_;
  Descriptor lock_;
};

}  // namespace covey::sweep
