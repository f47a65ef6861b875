#pragma once

#include <filesystem>

#include "runtime/member/live/live_status.h"
#include "runtime/member/live/measurement_store.h"

namespace covey {

/// Publishes each update's result to a front end in another process: rewrites NAME.tum and
/// NAME.live.json, and may print the JSON as a line. Neither a full disk nor a reader that has
/// stalled holds up the team.
class LiveOutput {
 public:
  /// `stem` is the output path without an extension, FOLDER/NAME. `store` must outlive the object.
  LiveOutput(const MeasurementStore& store, std::filesystem::path stem, bool prints);

  void show(const LiveStatus& live_status);

 private:
  const MeasurementStore& store_;
  std::filesystem::path stem_;
  bool prints_;
  bool has_warned_ = false;
};

}  // namespace covey
