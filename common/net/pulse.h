#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/net/roll.h"
#include "common/net/timing.h"

namespace covey::net {

/// How much a member knows, of the things that heartbeats spread.
struct Knowledge {
  /// Of the roll. There is no digest outside a roll call.
  Roll::Stamp stamp = 0;
  std::optional<std::uint64_t> digest;
  /// Of the parting, or kSealed.
  std::size_t level = 0;

  static constexpr std::size_t kSealed = SIZE_MAX;
};

/// The heartbeats between this member and one contact: whether it is heard, and when it is due a
/// beat. Any packet counts as one, so a busy link carries none. News goes at once, and is repeated
/// until the contact shows that it knows as much.
class Pulse {
 public:
  /// The timing must outlive the object.
  Pulse(const Timing& timing, Seconds now);

  void note_heard(Seconds now);
  void note_sent(Seconds now) { sent_ = now; }
  void note_beat(const Beat& beat, std::size_t level);
  void note_hung_up() { has_hung_up_ = true; }

  /// A new epoch has begun, and nobody has finished it.
  void forget_parting() { told_.level = shown_.level = 0; }

  bool has_hung_up() const { return has_hung_up_; }
  bool has_shown_seal() const { return shown_.level == Knowledge::kSealed; }
  bool is_heard(Seconds now) const { return was_heard_ && !is_missed(now); }

  /// The opposite, except that a new contact is given time.
  bool is_missed(Seconds now) const { return has_hung_up_ || now - heard_ >= timing_.suspicion; }

  /// `gap` is the least time between two beats with news.
  Seconds beat_time(const Knowledge& own, Seconds gap) const;

  /// For the beat that is due: fills in `asks` and the bulletins.
  void compose(Beat& beat, const Knowledge& own, const Roll& roll, Seconds now);

 private:
  bool has_news(const Knowledge& own) const;
  bool is_behind(const Knowledge& own) const;
  Seconds quiet_time() const;

  const Timing& timing_;
  /// When the contact was last heard, or else was made.
  Seconds heard_;
  bool was_heard_ = false;
  bool has_hung_up_ = false;
  bool has_asked_ = false;
  Seconds sent_;
  Seconds beaten_ = -kForever;
  /// When it last got a beat that was more than an answer.
  Seconds prompted_ = -kForever;
  Seconds retry_{0};
  Knowledge told_;
  Knowledge shown_;
};

}  // namespace covey::net
