#include "common/net/receiver.h"

#include <utility>

namespace covey::net {

bool Receiver::accept(Chunk chunk) {
  const std::uint64_t sequence = chunk.sequence;
  if (sequence <= through_) return true;
  if (sequence - through_ > kWindowChunks) return false;
  early_.emplace(sequence, std::move(chunk));
  bool valid = true;
  while (auto next = early_.extract(through_ + 1)) {
    ++through_;
    if (!append(std::move(next.mapped()))) valid = false;
  }
  return valid;
}

bool Receiver::append(Chunk chunk) {
  const std::uint64_t announced = chunk.payload.size() + chunk.remaining;
  if (remaining_ == 0) {
    partial_ = std::move(chunk.payload);
    partial_.reserve(announced);
    consistent_ = true;
  } else {
    consistent_ = consistent_ && announced == remaining_;
    if (consistent_) partial_ += chunk.payload;
  }
  remaining_ = chunk.remaining;
  if (remaining_ == 0 && consistent_) {
    arrivals_.push_back({chunk.channel, {chunk.hops, std::exchange(partial_, {})}});
  }
  return consistent_;
}

std::vector<Arrival> Receiver::take_arrivals() { return std::exchange(arrivals_, {}); }

Acknowledgement Receiver::acknowledgement() const {
  Acknowledgement ack{.through = through_};
  for (const auto& [sequence, chunk] : early_) ack.add(sequence);
  return ack;
}

}  // namespace covey::net
