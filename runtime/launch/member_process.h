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

/// The launcher's handle on one `covey agent` or `covey server` process. The process starts with
/// its socket already listening, and waits to be sent its team. run_launched_member() is the other
/// side.
class MemberProcess {
 public:
  MemberProcess(const std::string& name, bool reports_progress);

  const std::string& name() const { return name_; }
  const net::Address& address() const { return address_; }
  const Progress& progress() const { return progress_; }
  bool finished() const { return finished_; }
  /// Returns how the process died, as in "robot1 (process 7) was killed by signal 9 (Killed)", or
  /// nullopt if it has not.
  const std::optional<std::string>& cause_of_death() const { return cause_of_death_; }
  /// Returns whether output() holds a result. A member that has died may have sent one before.
  bool has_output() const { return has_output_; }
  MemberOutput& output() { return output_; }
  Child& process() { return process_; }

  /// Returns a descriptor to poll, which is readable when receive() has something to do.
  int descriptor() const { return line_.descriptor(); }

  /// Sends a message on the control line. If the process has died, marks it as finished.
  void send(ControlLine::Topic topic, std::string_view text);
  /// Handles the member's next message, or its death, and returns a notice for the user if there is
  /// one. Throws std::runtime_error, naming the member, if it has failed.
  std::optional<std::string> receive(const Problem& problem);

 private:
  MemberProcess(const std::string& name, bool reports_progress, const net::BoundSocket& listener,
                std::pair<Descriptor, Descriptor> line);

  std::string handle_death();

  std::string name_;
  net::Address address_;
  ControlLine line_;
  Child process_;
  Progress progress_;
  MemberOutput output_;
  std::string draft_record_;
  std::optional<std::string> cause_of_death_;
  bool has_output_ = false;
  bool finished_ = false;
};

}  // namespace covey
