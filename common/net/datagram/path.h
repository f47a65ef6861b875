#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/net/route.h"

namespace covey::net {

/// The route on which a link sends, and whether the peer is known to be at its other end.
///
/// The source address of a datagram is not authenticated: someone who can intercept a datagram may
/// forward it in the name of a victim. So until the peer acknowledges something that was sent on a
/// new route, that route is sent only probes, and no more than three times what has come from it.
class Path {
 public:
  const Route& route() const { return route_; }
  bool has_route() const { return route_.remote.port != 0; }
  bool is_proved() const { return !trial_; }

  /// Moves to a route that a handshake has proved.
  void take(const Route& route) {
    route_ = route;
    trial_.reset();
  }

  /// Moves to a route that is yet to be proved. `next_number` is that of the first datagram on it.
  void try_out(const Route& route, std::uint64_t next_number) {
    route_ = route;
    trial_ = {.first_number = next_number, .credit = 0};
  }

  void note_received(const Route& from, std::size_t bytes, std::uint64_t largest_acked) {
    constexpr std::size_t kMaxAmplification = 3;
    if (!trial_) return;
    if (from.remote == route_.remote) trial_->credit += kMaxAmplification * bytes;
    if (largest_acked >= trial_->first_number) trial_.reset();
  }

  bool allows(std::size_t bytes) const { return !trial_ || trial_->credit >= bytes; }

  /// Records a datagram that allows() has admitted.
  void note_sent(std::size_t bytes) {
    if (trial_) trial_->credit -= bytes;
  }

 private:
  struct Trial {
    std::uint64_t first_number;
    std::size_t credit;
  };

  Route route_;
  /// A path begins with no route, on which it allows nothing.
  std::optional<Trial> trial_{{.first_number = UINT64_MAX, .credit = 0}};
};

}  // namespace covey::net
