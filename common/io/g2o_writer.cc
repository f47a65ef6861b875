#include <algorithm>
#include <utility>

#include "common/graph/weights.h"
#include "common/io/g2o.h"
#include "common/io/g2o_tags.h"
#include "common/io/pose_text.h"

namespace covey {
namespace {

constexpr std::size_t kEdgeLineBytes = 2 * kPoseLineBytes;

void write_value(LineWriter& out, const Pose& pose, int dimension, bool has_rotation) {
  if (has_rotation) {
    write_pose(out, pose, dimension);
  } else {
    for (int axis = 0; axis < dimension; ++axis) out.number(pose.translation[axis]);
  }
}

void write_vertices(LineWriter& out, const PoseGraph& graph, const Trajectory& solution) {
  for (const auto& [key, pose] : solution) {
    const bool is_pose = !is_point(graph, key);
    out.word(is_pose ? g2o_vertex_tag(graph.dimension) : g2o_point_tag(graph.dimension));
    out.id(key);
    write_value(out, pose, graph.dimension, is_pose);
    out.end_line();
  }
}

void write_information(LineWriter& out, const Information& information, int dimension,
                       bool has_rotation) {
  const Matrix6 matrix = unpack(information, dimension);
  const int rows = g2o_matrix_rows(dimension, has_rotation);
  for (int i = 0; i < rows; ++i) {
    for (int j = i; j < rows; ++j) out.number(matrix(i, j));
  }
}

/// Offsets are folded in on reading, so the lines that must name one all name the identity.
void write_offset(LineWriter& out, const PoseGraph& graph) {
  const auto names_offset = [&](const Measurement& edge) {
    return g2o_names_offset(graph.dimension, edge.kind);
  };
  if (std::ranges::none_of(graph.measurements, names_offset)) return;
  out.word(kG2oOffsetTag);
  out.id(0);
  write_pose(out, Pose{}, 3);
  out.end_line();
}

void write_edges(LineWriter& out, const PoseGraph& graph) {
  const int dimension = graph.dimension;
  // The latest matrix and where its text lies, for the many edges that repeat it.
  std::pair<Information, bool> latest{};
  std::size_t start = 0;
  std::size_t length = 0;
  for (const Measurement& edge : graph.measurements) {
    out.word(g2o_edge_tag(dimension, edge.kind));
    out.id(edge.from);
    if (!edge.is_prior()) out.id(edge.to);
    if (g2o_names_offset(dimension, edge.kind)) out.id(0);
    write_value(out, edge.relative, dimension, edge.has_rotation());
    const std::pair matrix(information_of(edge, dimension), edge.has_rotation());
    if (length > 0 && matrix == latest) {
      out.repeat(start, length);
    } else {
      latest = matrix;
      start = out.size();
      write_information(out, matrix.first, dimension, edge.has_rotation());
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
  write_vertices(out, graph, solution);
  write_offset(out, graph);
  write_edges(out, graph);
  // FIX lines come last, because GTSAM's 2D reader silently stops at the first.
  for (const Key key : graph.fixed) {
    out.word(kG2oFixTag);
    out.id(key);
    out.end_line();
  }
  return std::move(out).take();
}

std::string format_g2o_vertices(const PoseGraph& graph, const Trajectory& solution) {
  LineWriter out(' ', solution.size() * kPoseLineBytes);
  write_vertices(out, graph, solution);
  return std::move(out).take();
}

}  // namespace covey
