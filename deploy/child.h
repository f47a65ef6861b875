#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace covey {

struct ChildOptions {
  std::string program;
  /// From argv[0] on.
  std::vector<std::string> arguments;
  /// NAME=VALUE, in place of any that this process has.
  std::vector<std::string> environment;
  /// Descriptors to keep open across exec, under the same numbers.
  std::vector<int> descriptors;
  /// A descriptor for its standard output and error, in place of this process's.
  int output = -1;
};

/// A process that cannot outlive the thread that made it, however that ends.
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

  /// Waits for its end, and tells of it: "exited with code 1", "was killed by signal 9 (Killed)".
  std::string wait();

 private:
  pid_t pid_ = -1;
  bool reaped_ = false;
};

}  // namespace covey
