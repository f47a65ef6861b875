#pragma once

#include <memory>

#include "agent/options.h"
#include "agent/relaxation/local_search.h"
#include "agent/robot.h"
#include "agent/start/translations.h"

namespace covey {

/// The method that the options name. The references must outlive it.
std::unique_ptr<LocalSearch> make_search(const Robot& robot, const SolveOptions& options,
                                         TranslationSolver& translations);

}  // namespace covey
