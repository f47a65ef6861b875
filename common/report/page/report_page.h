#pragma once

#include <string>

#include "common/report/page/sketch.h"
#include "common/report/report.h"

namespace covey {

/// Returns the text of report.html. Its scripts get `report`, which is report.json with a long
/// trace thinned, the trace's full length as `trace_points`, and `sketch`.
std::string format_report_page(Report report, const Sketch& sketch);

}  // namespace covey
