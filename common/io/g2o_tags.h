#pragma once

#include <string_view>

#include "common/graph/pose_graph.h"

namespace covey {

constexpr std::string_view g2o_vertex_tag(int dimension) {
  return dimension == 2 ? "VERTEX_SE2" : "VERTEX_SE3:QUAT";
}

constexpr std::string_view g2o_point_tag(int dimension) {
  return dimension == 2 ? "VERTEX_XY" : "VERTEX_TRACKXYZ";
}

constexpr std::string_view g2o_edge_tag(int dimension,
                                        Measurement::Kind kind = Measurement::Kind::kRelative) {
  switch (kind) {
    case Measurement::Kind::kLandmark:
      return dimension == 2 ? "EDGE_SE2_XY" : "EDGE_SE3_TRACKXYZ";
    case Measurement::Kind::kPosePrior:
      return dimension == 2 ? "EDGE_PRIOR_SE2" : "EDGE_SE3_PRIOR";
    case Measurement::Kind::kPositionPrior:
      return dimension == 2 ? "EDGE_PRIOR_SE2_XY" : "EDGE_SE3_PRIORXYZ";
    default:
      return dimension == 2 ? "EDGE_SE2" : "EDGE_SE3:QUAT";
  }
}

/// Returns whether a g2o edge line of this kind has the id of a sensor offset after its vertex ids.
constexpr bool g2o_names_offset(int dimension, Measurement::Kind kind) {
  return dimension == 3 &&
         (kind == Measurement::Kind::kLandmark || kind == Measurement::Kind::kPosePrior);
}

/// Returns the number of rows of the information matrix on a g2o edge line.
constexpr int g2o_matrix_rows(int dimension, bool has_rotation) {
  return has_rotation ? degrees_of_freedom(dimension) : dimension;
}

inline constexpr std::string_view kG2oFixTag = "FIX";
inline constexpr std::string_view kG2oOffsetTag = "PARAMS_SE3OFFSET";

}  // namespace covey
