#include "common/team/stop.h"

#include <new>
#include <utility>

namespace covey {
namespace {

constexpr std::chrono::seconds kGrace{3};

}  // namespace

Outcome outcome_of(const std::exception& error) {
  if (dynamic_cast<const Stopped*>(&error) != nullptr) return {Status::kStopped, error.what()};
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
    return {Status::kFailed, "A process ran out of memory."};
  }
  const std::string cause = error.what();
  return {Status::kFailed, cause.ends_with('.') ? cause : cause + "."};
}

void StopSource::request(std::string reason) {
  request_at(Clock::now(), std::move(reason));
  const std::scoped_lock lock(mutex_);
  ++requests_;
}

void StopSource::request_at(Clock::time_point deadline, std::string reason) {
  const std::scoped_lock lock(mutex_);
  if (deadline_ && *deadline_ <= deadline) return;
  deadline_ = deadline;
  reason_ = std::move(reason);
}

std::optional<std::string> StopSource::reason() const {
  const std::scoped_lock lock(mutex_);
  if (!deadline_ || Clock::now() < *deadline_) return std::nullopt;
  return reason_;
}

bool StopSource::overdue(Clock::duration extra_grace) const {
  const std::scoped_lock lock(mutex_);
  return requests_ > 1 || (deadline_ && Clock::now() - *deadline_ >= kGrace + extra_grace);
}

}  // namespace covey
