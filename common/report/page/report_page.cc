#include "common/report/page/report_page.h"

#include <fmt/format.h>

#include <string_view>

#include "common/page/page.h"
#include "common/report/json.h"
#include "common/report/page/sketch_json.h"

namespace covey {
namespace {

constexpr std::string_view kSections =
#include "common/report/page/camera.js.inc"
#include "common/report/page/certificate.js.inc"
#include "common/report/page/cost.js.inc"
#include "common/report/page/map.js.inc"
#include "common/report/page/paint.js.inc"
#include "common/report/page/traffic.js.inc"
    ;
constexpr std::string_view kMain =
#include "common/report/page/report.js.inc"
    ;

/// Keeps the first points, where the cost falls fastest, then evenly spaced ones, and the last.
void thin(std::vector<TracePoint>& trace) {
  constexpr std::size_t kFirst = 100;
  constexpr std::size_t kLater = 400;
  if (trace.size() <= kFirst + kLater) return;
  const std::size_t rest = trace.size() - kFirst;
  for (std::size_t i = 0; i < kLater; ++i)
    trace[kFirst + i] = trace[kFirst + (i + 1) * rest / kLater - 1];
  trace.resize(kFirst + kLater);
}

}  // namespace

std::string format_report_page(Report report, const Sketch& sketch) {
  const std::size_t trace_points = report.trace.size();
  thin(report.trace);
  return format_page(fmt::format("Covey: {}", status_name(report.outcome.status)),
                     {kSections, kMain},
                     fmt::format(R"({{"report":{},"trace_points":{},"sketch":{}}})",
                                 format_json(report), trace_points, format_json(sketch)));
}

}  // namespace covey
