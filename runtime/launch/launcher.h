#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/report/merge.h"
#include "common/report/progress.h"
#include "runtime/config/team_plan.h"

namespace covey {

class MemberProcess;

/// Runs a team as `covey agent` and `covey server` processes on loopback. They are started from
/// this process's own executable, and none outlives the object or the thread that made it.
///
/// The steps are separate calls so that the caller can work while the members do: start_early(),
/// read the input, assign(), prepare the output, collect().
class Launcher {
 public:
  explicit Launcher(bool show_progress);
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher();

  /// Starts the processes that the team will probably need, so that they load while the caller
  /// reads the input. assign() corrects the guess.
  void start_early(std::optional<int> agents, Topology topology);

  /// Sends each member the plan, and each agent its own share, which begins the solve. `shares`
  /// comes from Dataset::format_shares().
  void assign(const std::vector<std::string>& shares, TeamPlan plan);

  /// Waits for every member to end, forwarding SIGINT and SIGTERM meanwhile. Returns the outputs of
  /// the members that finished together, by member id. Throws std::runtime_error naming a member
  /// that fails.
  std::vector<MemberOutput> collect();

 private:
  using Clock = std::chrono::steady_clock;

  void start_members(const std::vector<std::string>& names);
  void forward_signals();
  void handle_next_event();
  void announce(const std::string& notice);
  void kill_excluded();
  void give_up_after(Clock::duration timeout);
  Progress progress() const;

  ProgressLine line_;
  const Problem* problem_ = nullptr;
  std::vector<std::unique_ptr<MemberProcess>> members_;
  std::vector<int> forwarded_signals_;
  std::optional<Clock::time_point> give_up_at_;
  std::optional<Clock::time_point> kill_excluded_at_;
  std::set<std::string> announced_;
};

}  // namespace covey
