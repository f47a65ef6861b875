#pragma once

// Runs the real executable, as a user would.

#include <gtest/gtest.h>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "common/os/descriptor.h"
#include "tests/support/temp_dir.h"

namespace covey {

using Arguments = std::vector<std::string>;

Arguments operator+(Arguments head, const Arguments& tail);

struct Finished {
  /// As a shell gives it: 128 more than the signal, if one ended the process.
  int code = -1;
  std::string out;
  std::string err;
};

/// Whether the condition came true within five minutes.
bool eventually(const std::function<bool()>& condition);

/// False for a zombie too.
bool is_running(pid_t pid);

/// `covey ARGUMENTS` in `folder`, leading a process group. Killed on destruction.
class Process {
 public:
  enum class Errors : std::uint8_t { kToFile, kToTerminal };

  /// `input` is a descriptor to give it as its standard input.
  Process(const std::filesystem::path& folder, const Arguments& arguments,
          Errors errors = Errors::kToFile, int input = -1);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }

  /// Waits until it has this many, each running as a member of a team.
  std::vector<pid_t> await_children(std::size_t count) const;

  /// Waits until its terminal has shown `text`.
  bool await_shown(const std::string& text);

  Finished wait();

 private:
  void read_terminal();

  TempDir streams_;
  Descriptor terminal_;
  std::string shown_;
  pid_t pid_ = -1;
};

/// Commands run in a folder that has a small mission, mission.g2o; solve() writes in "out".
class CommandTest : public testing::Test {
 protected:
  void SetUp() override;

  Finished run(const Arguments& arguments) const { return Process(dir.path(), arguments).wait(); }

  /// Solves `input`, expects the exit code, and returns the report.
  nlohmann::json solve(const Arguments& flags, int code = 0,
                       const std::string& input = "mission.g2o") const;

  nlohmann::json report(const std::string& folder = "out") const;

  /// Returns the cost of the poses and edges in the folder's solution.g2o.
  double written_cost(const std::string& folder = "out") const;

  /// Expects the exit code 3, and in "out" a stopped run whose reason has `cause`.
  void expect_stopped(const Finished& finished, const std::string& cause) const;

  TempDir dir;
};

}  // namespace covey
