#pragma once

// Checks the arguments of the library's public calls, and converts them to Covey's internal types.
// The conversions throw InputError.

#include <stdexcept>

#include "common/base/errors.h"
#include "common/graph/pose_graph.h"
#include "covey/constraint.h"
#include "runtime/config/settings.h"

namespace covey {

int dimension_of(const Constraint& constraint);
Measurement measurement_of(const Constraint& constraint, Use use);
Settings settings_of(const SettingsByName& names);

/// Returns call(), but rethrows an InputError, which is not public, as std::invalid_argument.
template <class Call>
auto checking_arguments(Call call) {
  try {
    return call();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace covey
