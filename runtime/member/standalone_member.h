#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "runtime/member/live/journal.h"
#include "runtime/member/live/live_output.h"
#include "runtime/member/member_options.h"
#include "runtime/member/member_runtime.h"

namespace covey {

/// A member that was not started by the launcher: `covey agent`, `covey server`, or the library's
/// Mapper. It reads its own input, and keeps its checkpoint, journal and outputs in a folder.
class StandaloneMember {
 public:
  /// Reads the member's files, and joins the network. Only three of `callbacks` are used:
  /// `on_notice`, which is required, `on_update`, and `on_left`, which a member that catches
  /// signals requires. Throws InputError if the files are bad, and std::runtime_error if it cannot
  /// listen.
  StandaloneMember(Assignment job, const MemberOptions& options, std::filesystem::path folder,
                   MemberCallbacks callbacks);

  /// Returns the store of a live agent's measurements. It stays empty if the input is a whole file.
  MeasurementStore& store() { return store_; }
  StopSource& stop() { return runtime_->stop(); }

  /// Runs the member to its end, and returns its record. Throws InputError if its team refuses it,
  /// and std::runtime_error if it fails.
  MemberRecord run();

 private:
  void open_journal();
  Checkpoint load_checkpoint() const;
  MemberCallbacks runtime_callbacks();
  void notice(const std::string& sentence) const;
  void write(MemberResult& result) const;

  /// The solver thread sets the progress, and the network thread reads it for `covey status`.
  void set_progress(const Progress& progress);
  Progress progress() const;

  Assignment job_;
  std::filesystem::path folder_;
  MemberCallbacks user_;
  ProgressLine line_;
  mutable std::mutex mutex_;
  Progress progress_;
  std::optional<Journal> journal_;
  MeasurementStore store_;
  std::optional<LiveOutput> live_output_;
  std::unique_ptr<CheckpointFile> checkpoint_file_;
  std::unique_ptr<MemberRuntime> runtime_;
};

}  // namespace covey
