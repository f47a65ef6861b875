#pragma once

#include <string_view>

namespace covey {

constexpr std::string_view g2o_vertex_tag(int dimension) {
  return dimension == 2 ? "VERTEX_SE2" : "VERTEX_SE3:QUAT";
}

constexpr std::string_view g2o_edge_tag(int dimension) {
  return dimension == 2 ? "EDGE_SE2" : "EDGE_SE3:QUAT";
}

inline constexpr std::string_view kG2oFixTag = "FIX";
inline constexpr std::string_view kG2oOffsetTag = "PARAMS_SE3OFFSET";

}  // namespace covey
