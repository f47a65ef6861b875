#include <utility>

#include "common/io/g2o.h"
#include "common/io/g2o_tags.h"
#include "common/io/pose_text.h"

namespace covey {
namespace {

constexpr std::size_t kEdgeLineBytes = 2 * kPoseLineBytes;

void write_edges(LineWriter& out, const PoseGraph& graph) {
  const int dimension = graph.dimension;
  // The latest matrix and where its text lies, for the many edges that repeat it.
  Information latest{};
  std::size_t start = 0;
  std::size_t length = 0;
  for (const Measurement& edge : graph.measurements) {
    out.word(g2o_edge_tag(dimension));
    out.id(edge.from);
    out.id(edge.to);
    write_pose(out, edge.relative, dimension);
    const Information information = information_of(edge, dimension);
    if (length > 0 && information == latest) {
      out.repeat(start, length);
    } else {
      latest = information;
      start = out.size();
      for (std::size_t i = 0; i < information_size(dimension); ++i) out.number(information[i]);
      length = out.size() - start;
    }
    out.end_line();
  }
}

}  // namespace

std::string format_g2o(const PoseGraph& graph) { return format_g2o(graph, graph.vertices); }

std::string format_g2o(const PoseGraph& graph, const Trajectory& solution) {
  LineWriter out(' ',
                 solution.size() * kPoseLineBytes + graph.measurements.size() * kEdgeLineBytes);
  for (const auto& [key, pose] : solution) {
    out.word(g2o_vertex_tag(graph.dimension));
    out.id(key);
    write_pose(out, pose, graph.dimension);
    out.end_line();
  }
  for (const Key key : graph.fixed) {
    out.word(kG2oFixTag);
    out.id(key);
    out.end_line();
  }
  write_edges(out, graph);
  return std::move(out).take();
}

}  // namespace covey
