#pragma once

#include <string>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// The comparison as a web page, which page.js draws.
std::string format_comparison_page(const Sweep& sweep);

}  // namespace covey::sweep
