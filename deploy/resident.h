#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "deploy/live/journal.h"
#include "deploy/member.h"
#include "deploy/presence.h"

namespace covey {

/// A member that keeps its checkpoint, its journal and its outputs in a folder.
class Resident {
 public:
  struct Listeners {
    /// For a sentence on what has happened to the team or the input; on any thread.
    std::function<void(const std::string&)> on_notice;
    /// May be empty.
    std::function<void(const Headway&)> on_headway;
  };

  /// Reads its files, and joins the network. Throws InputError if the files are bad, and
  /// std::runtime_error if it cannot listen.
  Resident(Assignment job, const MemberOptions& options, std::filesystem::path folder,
           Listeners listeners);

  /// Empty unless its input is a stream or calls.
  Logbook& logbook() { return logbook_; }
  StopSource& stop() { return presence_->stop(); }

  /// Plays its part. Throws InputError if its team refuses it, and std::runtime_error if it fails.
  MemberRecord run();

 private:
  /// The solver's progress, for the network thread to read.
  void post(const Progress& progress);
  Progress posted() const;

  Checkpoint load_checkpoint() const;
  void notice(const std::string& sentence) const;
  void write(const Finding& finding) const;
  MemberRecord conclude(std::optional<MemberRecord> record) const;

  Assignment job_;
  std::filesystem::path folder_;
  Listeners listeners_;
  ProgressLine line_;
  mutable std::mutex mutex_;
  Progress progress_;
  std::optional<Journal> journal_;
  Logbook logbook_;
  std::unique_ptr<CheckpointFile> checkpoint_file_;
  std::unique_ptr<Presence> presence_;
};

}  // namespace covey
