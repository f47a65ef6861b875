#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/graph/use.h"

namespace covey {

/// The order of the six information matrix entries in a TORO file's EDGE2 lines.
enum class ToroOrder : std::uint8_t {
  kAuto,  ///< Whichever makes the file's matrices positive definite.
  kToro,  ///< xx xy yy tt xt yt
  kG2o,   ///< xx xy xt yy yt tt
};

/// How to read pose graph files, and what to do about lines that are bad or ambiguous.
struct ReadOptions {
  Use use = Use::kIsotropic;
  bool skip_bad_lines = false;
  /// If set, a measurement without an information matrix gets the identity times this.
  std::optional<double> default_information;
  ToroOrder toro_order = ToroOrder::kAuto;
  /// Whether a 3D information matrix weighs the rotation angle, as in GTSAM, or half of it, as in
  /// g2o. It matters only when a sensor's offset is folded into a prior.
  bool weighs_angle = false;
  /// Whether error messages may suggest --skip-bad-lines. False for files that it does not apply
  /// to.
  bool offers_flags = true;
  /// Whether the file is one of several, so that a fixed pose may have its vertex in another.
  bool is_part = false;
};

/// Messages for the user about what a reader skipped or assumed.
using Warnings = std::vector<std::string>;

}  // namespace covey
