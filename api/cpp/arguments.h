#pragma once

// From what a program passes to the library to what the rest of Covey works with. All throw
// InputError.

#include <stdexcept>

#include "common/base/errors.h"
#include "common/graph/pose_graph.h"
#include "covey/constraint.h"
#include "runtime/config/settings.h"

namespace covey {

int dimension_of(const Constraint& constraint);
Measurement measurement_of(const Constraint& constraint, Use use);
Settings settings_of(const SettingsByName& names);

/// The library's users know no InputError.
template <class Call>
auto checking_arguments(Call call) {
  try {
    return call();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace covey
