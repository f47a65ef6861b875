#pragma once

#include <cstdint>

namespace covey {

/// From best to worst.
enum class Status : std::uint8_t {
  kCertified,  ///< Proved optimal within the gap.
  kVerified,   ///< Power iteration found no negative eigenvalue: evidence, not proof.
  kConverged,  ///< The method finished, with no proof.
  kPartial,    ///< It finished without some of its members. No method ends so by itself.
  kStopped,    ///< A limit or a signal ended it.
  kFailed,
};

}  // namespace covey
