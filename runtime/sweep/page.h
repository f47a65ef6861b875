#pragma once

#include <string>

#include "runtime/sweep/rows.h"

namespace covey::sweep {

/// Returns sweep.html, a web page that compares the methods. Its script is page.js.
std::string format_comparison_page(const Sweep& sweep);

}  // namespace covey::sweep
