#pragma once

#include "cli/commands.h"

namespace covey::cli {

Exit split(const Request& request);

}  // namespace covey::cli
