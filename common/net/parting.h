#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "common/net/beat.h"

namespace covey::net {

/// Who has finished an epoch and put its result in a safe place. Nobody leaves before all have, so
/// a member that dies at the last moment finds its team still there when it comes back. Once all
/// have, the epoch is sealed: its result stands, whatever happens next.
class Parting {
 public:
  Parting(const Epoch& epoch, Rank members)
      : epoch_(epoch.id), seats_(epoch.seats.size()), is_awaited_(members), finished_(members) {
    for (const Seat& seat : epoch.seats) is_awaited_[seat.rank] = true;
  }

  bool has_finished(Rank rank) const { return finished_[rank]; }
  bool is_complete() const { return count_ == seats_; }

  /// Rises with all that is learnt. A peer that shows the same level knows as much.
  std::size_t level() const { return count_; }

  void add(Rank rank) {
    if (!is_awaited_[rank]) return;
    is_awaited_[rank] = false;
    finished_[rank] = true;
    ++count_;
  }

  /// Returns the level that the beat shows.
  std::size_t read(const Beat& beat) {
    if (beat.epoch != epoch_) return 0;
    for (Rank rank = 0; rank < beat.finished.size(); ++rank) {
      if (beat.finished[rank]) add(rank);
    }
    return std::ranges::count(beat.finished, true);
  }

  void write(Beat& beat) const {
    if (count_ == 0) return;
    beat.epoch = epoch_;
    beat.finished = finished_;
  }

 private:
  EpochId epoch_;
  std::size_t seats_;
  std::vector<bool> is_awaited_;
  std::vector<bool> finished_;
  std::size_t count_ = 0;
};

}  // namespace covey::net
