#pragma once

#include "cli/commands.h"

namespace covey::cli {

Exit sweep(const Request& request);

}  // namespace covey::cli
