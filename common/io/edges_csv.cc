#include "common/io/edges_csv.h"

#include <utility>

#include "common/graph/cost_terms.h"
#include "common/io/line_writer.h"

namespace covey {

std::string format_edges_csv(const PoseGraph& graph, const Trajectory& solution,
                             const CostModel& model, const Ownership& ownership) {
  constexpr std::size_t kRowBytes = 48;
  const std::vector<Term> terms = cost_terms(graph, solution, model, ownership);
  LineWriter out(',', terms.size() * kRowBytes);
  for (const std::string_view column : {"from", "to", "residual", "weight"}) out.word(column);
  out.end_line();
  for (std::size_t i = 0; i < terms.size(); ++i) {
    out.id(graph.measurements[i].from);
    out.id(graph.measurements[i].to);
    out.number(terms[i].residual);
    out.word(terms[i].is_kept() ? "1" : "0");
    out.end_line();
  }
  return std::move(out).take();
}

}  // namespace covey
