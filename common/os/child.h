#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace covey {

struct ChildOptions {
  std::string program;
  /// The command line, including argv[0].
  std::vector<std::string> arguments;
  /// NAME=VALUE entries that add to or override the environment inherited from this process.
  std::vector<std::string> environment;
  /// Descriptors to keep open across exec, under the same numbers.
  std::vector<int> descriptors;
  /// A descriptor for the child's standard output and error, or -1 to share this process's.
  int output = -1;
};

/// A child process that is killed when the thread that started it ends, for whatever reason.
///
/// It starts with SIGINT and SIGTERM blocked, in a process group of its own: Ctrl-C reaches only
/// the parent, which decides what to pass on.
class Child {
 public:
  /// Throws std::system_error if the program cannot be run.
  explicit Child(ChildOptions options);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Kills the process, unless it has been waited for.
  ~Child();

  pid_t pid() const { return pid_; }
  void signal(int number) const;

  /// Waits for the process to end, and returns how it did: "exited with code 1", "was killed by
  /// signal 9 (Killed)".
  std::string wait();

 private:
  pid_t pid_ = -1;
  bool reaped_ = false;
};

}  // namespace covey
