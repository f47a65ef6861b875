#include "common/larpg/options.h"

#include <array>

#include "common/larpg/messages.h"

namespace covey {

std::uint64_t digest(const LarpgOptions& options) {
  return larpg::digest(std::to_array<double>(
      {options.lazy, static_cast<double>(options.lazy_history), options.curvature_trigger(),
       options.step, options.damping, options.momentum, options.tolerance,
       static_cast<double>(options.max_iterations), options.refine_intrinsics ? 1.0 : 0.0,
       options.huber.value_or(0)}));
}

}  // namespace covey
