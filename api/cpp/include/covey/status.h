#pragma once

#include <cstdint>

namespace covey {

/// How a solve ended, from best to worst.
enum class Status : std::uint8_t {
  kCertified,  ///< Proved optimal, to within the relative gap that was asked for.
  kVerified,   ///< Power iteration found no negative eigenvalue: evidence, not proof.
  kConverged,  ///< The method finished, with no proof.
  kPartial,    ///< The team finished without some members. No method returns this itself.
  kStopped,    ///< A limit or a signal ended the solve early.
  kFailed,
};

}  // namespace covey
