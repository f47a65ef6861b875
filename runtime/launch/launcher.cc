#include "runtime/launch/launcher.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/base/log.h"
#include "common/os/signals.h"
#include "common/report/arrange.h"
#include "runtime/config/team_file.h"
#include "runtime/launch/member_process.h"

namespace covey {
namespace {

constexpr int kLikelyAgents = 5;
/// The input may turn out to be unreadable, so no more agents than this start before it is read.
constexpr int kMaxStartedEarly = 16;

// Members end by themselves within seconds of a stop. These bound the wait for one that is frozen.
constexpr std::chrono::seconds kTimeoutAfterFirstStopped{60};
constexpr std::chrono::seconds kTimeoutAfterSecondSignal{10};
constexpr std::chrono::seconds kTimeoutForExcluded{3};

std::vector<std::string> with_server(std::vector<std::string> names, Topology topology) {
  if (topology == Topology::kServer) names.emplace_back(kServerName);
  return names;
}

/// Returns whether a signal such as SIGSTOP has suspended the process.
bool is_suspended(const Child& process) {
  siginfo_t info{};
  return waitid(P_PID, process.pid(), &info, WSTOPPED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0;
}

}  // namespace

Launcher::Launcher(bool show_progress) : line_(show_progress) {
  allow_many_descriptors();
  std::signal(SIGCHLD, SIG_DFL);  // If inherited as ignored, it would hide exit statuses.
}

Launcher::~Launcher() {
  for (const auto& member : members_) {
    if (!member->finished()) member->process().signal(SIGKILL);
  }
  for (const auto& member : members_) member->process().wait();
}

void Launcher::start_early(std::optional<int> agents, Topology topology) {
  std::vector<std::string> names(std::min(agents.value_or(kLikelyAgents), kMaxStartedEarly));
  for (MemberId id = 0; id < names.size(); ++id) names[id] = default_name(id);
  start_members(with_server(std::move(names), topology));
}

void Launcher::assign(const std::vector<std::string>& shares, TeamPlan plan) {
  problem_ = &plan.problem();
  const Roster roster = plan.roster();
  start_members(with_server(roster.agents, plan.settings.topology));
  forward_signals();
  for (MemberId id = 0; id < plan.members(); ++id) plan.address(id) = members_[id]->address();
  const std::string team_file = format_team_file(plan);
  for (const auto& member : members_) member->send(ControlLine::Topic::kTeamFile, team_file);
  for (MemberId id = 0; id < shares.size(); ++id) {
    members_[id]->send(ControlLine::Topic::kInput, shares[id]);
  }
  for (const auto& member : members_) {
    if (member->cause_of_death()) announce(*member->cause_of_death());
  }
}

std::vector<MemberOutput> Launcher::collect() {
  while (!std::ranges::all_of(members_, &MemberProcess::finished)) {
    handle_next_event();
    line_.show(progress());
  }
  line_.wipe();
  std::vector<MemberOutput> outputs;
  outputs.reserve(members_.size());
  std::vector<std::string> deaths;
  for (const auto& member : members_) {
    if (member->has_output()) outputs.push_back(std::move(member->output()));
    if (member->cause_of_death()) deaths.push_back(*member->cause_of_death());
  }
  try {
    arrange(outputs);
  } catch (const InputError& error) {
    throw std::runtime_error(deaths.empty() ? error.what()
                                            : fmt::format("{}", fmt::join(deaths, "; ")));
  }
  return outputs;
}

/// Makes `members_` match `names`, in order, reusing the processes that have already started.
void Launcher::start_members(const std::vector<std::string>& names) {
  std::vector<std::unique_ptr<MemberProcess>> started = std::exchange(members_, {});
  for (const std::string& name : names) {
    const auto found = std::ranges::find_if(
        started, [&](const auto& member) { return member && member->name() == name; });
    members_.push_back(found != started.end()
                           ? std::move(*found)
                           : std::make_unique<MemberProcess>(name, line_.visible()));
  }
}

void Launcher::forward_signals() {
  for (int signal : SignalQueue::instance().take()) {
    if (!forwarded_signals_.empty()) {
      // Two identical signals would merge into one in a member that has yet to unblock them.
      signal = forwarded_signals_.front() == SIGINT ? SIGTERM : SIGINT;
      give_up_after(kTimeoutAfterSecondSignal);
    } else if (line_.visible()) {
      line_.wipe();
      log_info("stopping at the next iterate; press Ctrl-C again not to wait for it");
    }
    forwarded_signals_.push_back(signal);
    for (const auto& member : members_) member->process().signal(signal);
  }
}

/// Waits for a signal, a member's message or a deadline, and handles it.
void Launcher::handle_next_event() {
  std::vector<pollfd> sources;
  std::vector<std::string_view> working;
  for (const auto& member : members_) {
    sources.push_back({.fd = member->finished() ? -1 : member->descriptor(), .events = POLLIN});
    if (!member->finished()) working.emplace_back(member->name());
  }
  sources.push_back({.fd = SignalQueue::instance().descriptor(), .events = POLLIN});
  if (give_up_at_ && Clock::now() > *give_up_at_) {
    throw std::runtime_error(fmt::format("{} did not stop when asked", fmt::join(working, ", ")));
  }

  if (kill_excluded_at_ && Clock::now() > *kill_excluded_at_) kill_excluded();

  const bool ticking = line_.visible() || give_up_at_ || kill_excluded_at_;
  const int timeout = ticking ? static_cast<int>(ProgressLine::kInterval.count()) : -1;
  checked(static_cast<int>(TEMP_FAILURE_RETRY(poll(sources.data(), sources.size(), timeout))),
          "cannot wait for the team");

  forward_signals();
  for (std::size_t id = 0; id < members_.size(); ++id) {
    if (sources[id].revents == 0) continue;
    MemberProcess& member = *members_[id];
    if (const std::optional<std::string> notice = member.receive(*problem_)) announce(*notice);
    if (member.has_output() && !member.output().record.missing.empty() && !kill_excluded_at_) {
      kill_excluded_at_ = Clock::now() + kTimeoutForExcluded;
    }
    if (member.finished() && member.output().record.outcome.status == Status::kStopped) {
      give_up_after(kTimeoutAfterFirstStopped);
    }
  }
}

/// Prints a notice once, although every member reports the same event.
void Launcher::announce(const std::string& notice) {
  if (!announced_.insert(notice).second) return;
  line_.wipe();
  log_warning("{}", notice);
}

/// Kills the members that the team has finished without, so that it need not linger for them. A
/// result that lacks most of the running members more likely comes from a member that was cut off,
/// so of those only the suspended ones are killed.
void Launcher::kill_excluded() {
  const auto is_running = [&](MemberId id) { return !members_.at(id)->finished(); };
  for (const auto& member : members_) {
    if (!member->has_output()) continue;
    const std::vector<MemberId>& missing = member->output().record.missing;
    const bool is_outnumbered =
        std::ranges::count_if(missing, is_running) > std::ssize(members_) - std::ssize(missing);
    for (const MemberId id : missing) {
      const Child& process = members_[id]->process();
      if (is_running(id) && (!is_outnumbered || is_suspended(process))) process.signal(SIGKILL);
    }
  }
}

void Launcher::give_up_after(Clock::duration timeout) {
  give_up_at_ = std::min(give_up_at_.value_or(Clock::time_point::max()), Clock::now() + timeout);
}

Progress Launcher::progress() const {
  const auto alive =
      std::ranges::find_if(members_, [](const auto& member) { return !member->cause_of_death(); });
  Progress team = alive == members_.end() ? Progress() : (*alive)->progress();
  team.bytes = 0;
  for (const auto& member : members_) team.bytes += member->progress().bytes;
  return team;
}

}  // namespace covey
