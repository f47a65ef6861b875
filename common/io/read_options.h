#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/graph/use.h"

namespace covey {

/// The order of the six entries of information in a TORO file's EDGE2 lines.
enum class ToroOrder : std::uint8_t {
  kAuto,  ///< Whichever makes the file's matrices positive definite.
  kToro,  ///< xx xy yy tt xt yt
  kG2o,   ///< xx xy xt yy yt tt
};

/// What the user says about files that cannot be read as they stand.
struct ReadOptions {
  Use use = Use::kIsotropic;
  bool skip_bad_lines = false;
  /// A measurement without a matrix gets the identity times this.
  std::optional<double> default_information;
  ToroOrder toro_order = ToroOrder::kAuto;
  /// Whether a 3D matrix weighs the angle, as for GTSAM, and not half of it, as for g2o. It matters
  /// only when a sensor's offset is folded into a prior.
  bool weighs_angle = false;
  /// False for a file to which --skip-bad-lines does not apply, so that no message names it.
  bool offers_flags = true;
  /// True for one of several files, whose fixed poses may have their vertices in another.
  bool is_part = false;
};

/// What a reader passed over or assumed, in sentences for the user.
using Warnings = std::vector<std::string>;

}  // namespace covey
