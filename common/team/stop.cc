#include "common/team/stop.h"

#include <new>
#include <utility>

namespace covey {
namespace {

constexpr std::chrono::seconds kGrace{3};

Fault fault_of(const std::exception& error) {
  if (dynamic_cast<const PeerFailed*>(&error) != nullptr) return Fault::kPeerFailed;
  return dynamic_cast<const ProtocolError*>(&error) != nullptr ? Fault::kBadMessage : Fault::kOwn;
}

}  // namespace

Outcome outcome_of(const std::exception& error) {
  if (dynamic_cast<const Stopped*>(&error) != nullptr) return {Status::kStopped, error.what()};
  const std::string cause = dynamic_cast<const std::bad_alloc*>(&error) != nullptr
                                ? "A process ran out of memory."
                                : error.what();
  return {.status = Status::kFailed,
          .reason = cause.ends_with('.') ? cause : cause + ".",
          .fault = fault_of(error)};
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
  if (deadline_ && Clock::now() >= *deadline_) return reason_;
  return wider_ != nullptr ? wider_->reason() : std::nullopt;
}

bool StopSource::overdue(Clock::duration extra_grace) const {
  const std::scoped_lock lock(mutex_);
  return requests_ > 1 || (deadline_ && Clock::now() - *deadline_ >= kGrace + extra_grace) ||
         (wider_ != nullptr && wider_->overdue(extra_grace));
}

}  // namespace covey
