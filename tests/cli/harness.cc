#include "tests/cli/harness.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <system_error>
#include <thread>

#include "common/graph/cost.h"
#include "common/io/atomic_file.h"
#include "common/io/g2o.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

struct ProcessState {
  char state = 'X';
  pid_t parent = 0;
  pid_t group = 0;
};

ProcessState state_of(const fs::path& folder) {
  std::string line;
  std::getline(std::ifstream(folder / "stat"), line);
  ProcessState process;
  std::istringstream(line.substr(line.rfind(')') + 1)) >> process.state >> process.parent >>
      process.group;
  return process;
}

Descriptor open_terminal() {
  Descriptor terminal(
      checked(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), "posix_openpt"));
  checked(unlockpt(terminal.number()), "unlockpt");
  return terminal;
}

}  // namespace

Arguments operator+(Arguments head, const Arguments& tail) {
  head.insert(head.end(), tail.begin(), tail.end());
  return head;
}

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(5);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

bool is_running(pid_t pid) {
  const char state = state_of("/proc/" + std::to_string(pid)).state;
  return state != 'X' && state != 'Z';
}

Process::Process(const fs::path& folder, const Arguments& arguments, Errors errors, int input) {
  if (errors == Errors::kToTerminal) terminal_ = open_terminal();
  const std::string out = streams_.write("out", "");
  std::string err = streams_.write("err", "");
  if (errors == Errors::kToTerminal) err = ptsname(terminal_.number());

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_NOCTTY, 0);
  if (input >= 0) posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  Arguments words = Arguments{COVEY_EXECUTABLE} + arguments;
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  const int error = posix_spawn(&pid_, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), argv[0]);
}

Process::~Process() {
  if (pid_ < 0) return;
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::vector<pid_t> Process::await_children(std::size_t count) const {
  std::vector<pid_t> children;
  EXPECT_TRUE(eventually([&] {
    children.clear();
    for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
      const ProcessState process = state_of(entry);
      // A member leads a group of its own.
      if (process.parent == pid_ && process.group != pid_) children.push_back(process.group);
    }
    return children.size() == count;
  }));
  return children;
}

void Process::read_terminal() {
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; (size = read(terminal_.number(), buffer.data(), buffer.size())) > 0;) {
    shown_.append(buffer.data(), size);
  }
}

bool Process::await_shown(const std::string& text) {
  return eventually([&] {
    read_terminal();
    return shown_.find(text) != std::string::npos;
  });
}

Finished Process::wait() {
  int status = 0;
  const bool ended = eventually([&] {
    const bool reaped = waitpid(pid_, &status, WNOHANG) == pid_;
    read_terminal();
    return reaped;
  });
  Finished finished{.out = read_file(streams_ / "out"),
                    .err = read_file(streams_ / "err") + shown_};
  EXPECT_TRUE(ended) << "It hangs, having said: " << finished.err;
  if (!ended) return finished;
  pid_ = -1;
  finished.code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return finished;
}

void CommandTest::SetUp() {
  ASSERT_EQ(run({"generate", "grid", "--agents=4", "--poses=64", "--out=mission.g2o"}).code, 0);
}

nlohmann::json CommandTest::solve(const Arguments& flags, int code,
                                  const std::string& input) const {
  const Finished finished = run(Arguments{"solve", input, "--out=out"} + flags);
  EXPECT_EQ(finished.code, code) << finished.out << finished.err;
  return report();
}

nlohmann::json CommandTest::report(const std::string& folder) const {
  return nlohmann::json::parse(read_file(dir / folder / "report.json"));
}

double CommandTest::written_cost(const std::string& folder) const {
  const PoseGraph written = read_g2o(dir / folder / "solution.g2o");
  return cost(written, written.vertices);
}

void CommandTest::expect_stopped(const Finished& finished, const std::string& cause) const {
  // Before the first loop closure, the cost is nothing else.
  constexpr double kCostOfRounding = 1e-18;
  ASSERT_EQ(finished.code, 3) << finished.out << finished.err;
  const nlohmann::json result = report();
  EXPECT_EQ(result.at("status"), "stopped");
  EXPECT_THAT(result.at("reason").get<std::string>(), testing::HasSubstr(cause));
  EXPECT_NEAR(result.at("cost"), written_cost(), 1e-9 * written_cost() + kCostOfRounding);
}

}  // namespace covey
