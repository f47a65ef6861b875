#pragma once

#include <filesystem>

#include "deploy/live/headway.h"
#include "deploy/live/logbook.h"

namespace covey {

/// Tells a front end in another process of each epoch: rewrites NAME.tum and NAME.live.json, and
/// may print the latter as a line. Neither a full disk nor a reader that has stalled holds up the
/// team.
class Readout {
 public:
  /// `stem` is the folder and NAME. The logbook must outlive the object.
  Readout(const Logbook& logbook, std::filesystem::path stem, bool prints);

  void show(const Headway& headway);

 private:
  const Logbook& logbook_;
  std::filesystem::path stem_;
  bool prints_;
  bool has_warned_ = false;
};

}  // namespace covey
