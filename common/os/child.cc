#include "common/os/child.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <system_error>

#include "common/os/descriptor.h"
#include "common/os/signals.h"

namespace covey {
namespace {

void add_inherited(std::vector<std::string>& environment) {
  const std::vector<std::string> overrides = environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const std::string_view name = variable.substr(0, variable.find('=') + 1);
    const auto sets_it = [&](const std::string& other) { return other.starts_with(name); };
    if (std::ranges::none_of(overrides, sets_it)) environment.emplace_back(variable);
  }
}

std::vector<char*> null_terminated(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& string : strings) pointers.push_back(string.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Runs between fork and exec, where only system calls are safe.
void detach_from(pid_t parent, const std::vector<int>& kept) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);  // The parent died before that took effect.
  setpgid(0, 0);
  // Ignoring a signal discards one that came through the parent's group in the meantime.
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, SIG_IGN);
    std::signal(signal, SIG_DFL);
  }
  std::signal(SIGTTOU, SIG_IGN);  // It may log to the terminal from the background.
  for (const int descriptor : kept) fcntl(descriptor, F_SETFD, 0);
}

}  // namespace

Child::Child(ChildOptions options) {
  add_inherited(options.environment);
  const std::vector<char*> arguments = null_terminated(options.arguments);
  const std::vector<char*> environment = null_terminated(options.environment);
  auto [exec_error, exec_error_inlet] = socket_pair();
  const pid_t parent = getpid();

  const sigset_t blocked = stop_signals();
  sigset_t before;
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  pid_ = fork();
  if (pid_ == 0) {
    detach_from(parent, options.descriptors);
    if (options.output >= 0) {
      for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(options.output, stream);
    }
    execve(options.program.c_str(), arguments.data(), environment.data());
    const int cause = errno;
    _exit(write(exec_error_inlet.number(), &cause, sizeof cause) < 0 ? 2 : 1);
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  checked(pid_, "cannot start a process");

  // A successful exec closes the child's end with nothing written.
  exec_error_inlet = Descriptor();
  int cause = 0;
  if (TEMP_FAILURE_RETRY(read(exec_error.number(), &cause, sizeof cause)) > 0) {
    wait();
    throw std::system_error(cause, std::generic_category(), "cannot run " + options.program);
  }
}

Child::~Child() {
  signal(SIGKILL);
  if (!reaped_) TEMP_FAILURE_RETRY(waitpid(pid_, nullptr, 0));
}

void Child::signal(int number) const {
  if (!reaped_) kill(pid_, number);
}

std::string Child::wait() {
  int status = 0;
  const bool known = !reaped_ && TEMP_FAILURE_RETRY(waitpid(pid_, &status, 0)) == pid_;
  reaped_ = true;
  if (!known) return "ended";
  if (WIFEXITED(status)) return fmt::format("exited with code {}", WEXITSTATUS(status));
  return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

}  // namespace covey
