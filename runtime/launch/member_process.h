#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "common/net/loopback.h"
#include "common/os/child.h"
#include "common/report/merge.h"
#include "common/report/progress.h"
#include "runtime/launch/control_line.h"
#include "runtime/problem/problem.h"

namespace covey {

/// The launcher's hold on one `covey agent` or `covey server` process, which is already listening
/// and waits to be told its team. run_launched_member() is the other side.
class MemberProcess {
 public:
  MemberProcess(const std::string& name, bool reports_progress);

  const std::string& name() const { return name_; }
  const net::Address& address() const { return address_; }
  const Progress& progress() const { return progress_; }
  bool finished() const { return finished_; }
  /// How it died, if it did, as in "robot1 (process 7) was killed by signal 9 (Killed)".
  const std::optional<std::string>& fate() const { return fate_; }
  /// One that has died may yet have left a result.
  bool has_output() const { return has_output_; }
  MemberOutput& output() { return output_; }
  Child& process() { return process_; }

  /// Readable when hear() has something to do.
  int descriptor() const { return line_.descriptor(); }

  /// Both throw std::runtime_error, naming the member, if it has failed. One that has died
  /// is finished.
  void tell(ControlLine::Topic topic, std::string_view text);
  /// Returns what the note has to tell the user, if anything.
  std::optional<std::string> hear(const Problem& problem);

 private:
  MemberProcess(const std::string& name, bool reports_progress, const net::BoundSocket& listener,
                std::pair<Descriptor, Descriptor> line);

  std::string note_loss();

  std::string name_;
  net::Address address_;
  ControlLine line_;
  Child process_;
  Progress progress_;
  MemberOutput output_;
  std::string draft_record_;
  std::optional<std::string> fate_;
  bool has_output_ = false;
  bool finished_ = false;
};

}  // namespace covey
