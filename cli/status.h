#pragma once

#include "cli/commands.h"

namespace covey::cli {

Exit status(const Request& request);

}  // namespace covey::cli
