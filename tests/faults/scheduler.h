#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

namespace covey {

/// Runs threads one at a time, each until it blocks, in an order that depends on nothing else. So
/// code that waits can run in simulated time, and the same way every time.
class Scheduler {
 public:
  /// All tasks must have ended.
  ~Scheduler();

  /// From anywhere. The task first runs in run().
  void spawn(std::function<void()> work);

  /// From a task: lets the others run until the condition holds.
  void block(const std::function<bool()>& condition);

  /// From outside: returns once every task has ended or is blocked.
  void run();

 private:
  struct Task {
    std::thread thread;
    std::condition_variable turn;
    const std::function<bool()>* condition = nullptr;
    bool has_ended = false;
  };

  void await_turn(Task& task);
  void hand_back();

  std::mutex mutex_;
  std::condition_variable handed_back_;
  Task* running_ = nullptr;
  std::list<Task> tasks_;
};

}  // namespace covey
