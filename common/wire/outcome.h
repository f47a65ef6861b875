#pragma once

#include "common/report/outcome.h"
#include "covey/v1/rounds.pb.h"

namespace covey::wire {

v1::Farewell write_outcome(const Outcome& outcome);

Outcome read_outcome(const v1::Farewell& farewell);

}  // namespace covey::wire
