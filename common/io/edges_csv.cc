#include "common/io/edges_csv.h"

#include <utility>

#include "common/graph/cost.h"
#include "common/io/line_writer.h"

namespace covey {

std::string format_edges_csv(const PoseGraph& graph, const Trajectory& solution) {
  constexpr std::size_t kRowBytes = 48;
  const std::vector<double> residuals = edge_costs(graph, solution);
  LineWriter out(',', residuals.size() * kRowBytes);
  for (const std::string_view column : {"from", "to", "residual", "weight"}) out.word(column);
  out.end_line();
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    out.id(graph.measurements[i].from);
    out.id(graph.measurements[i].to);
    out.number(residuals[i]);
    out.word("1");
    out.end_line();
  }
  return std::move(out).take();
}

}  // namespace covey
