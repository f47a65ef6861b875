#include "tests/faults/scheduler.h"

#include <utility>

namespace covey {

Scheduler::~Scheduler() {
  for (Task& task : tasks_) task.thread.join();
}

void Scheduler::await_turn(Task& task) {
  std::unique_lock lock(mutex_);
  task.turn.wait(lock, [&] { return running_ == &task; });
}

void Scheduler::hand_back() {
  const std::scoped_lock lock(mutex_);
  running_ = nullptr;
  handed_back_.notify_one();
}

void Scheduler::spawn(std::function<void()> work) {
  Task& task = tasks_.emplace_back();
  task.thread = std::thread([this, &task, work = std::move(work)] {
    await_turn(task);
    work();
    task.has_ended = true;
    hand_back();
  });
}

void Scheduler::block(const std::function<bool()>& condition) {
  if (condition()) return;
  Task& task = *running_;
  task.condition = &condition;
  hand_back();
  await_turn(task);
}

void Scheduler::run() {
  for (bool has_run = true; std::exchange(has_run, false);) {
    for (Task& task : tasks_) {
      if (task.has_ended || (task.condition != nullptr && !(*task.condition)())) continue;
      has_run = true;
      std::unique_lock lock(mutex_);
      running_ = &task;
      task.turn.notify_one();
      handed_back_.wait(lock, [&] { return running_ == nullptr; });
    }
  }
}

}  // namespace covey
