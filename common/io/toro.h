#pragma once

// Where TORO's lines differ from g2o's. The g2o reader takes both.

#include <cstddef>

#include "common/geometry/pose.h"
#include "common/io/line_reader.h"
#include "common/io/read_options.h"

namespace covey {

constexpr std::size_t toro_pose_fields(int dimension) { return dimension == 2 ? 3 : 6; }

/// "x y heading", or "x y z roll pitch yaw" for the rotation Rz(yaw) Ry(pitch) Rx(roll).
Pose read_toro_pose(LineReader& line, int dimension);

/// `entries` are those of an EDGE2 line, as written.
Information in_g2o_order(const Information& entries, ToroOrder order);

/// Tells the order of a file's entries: read in the wrong one, a matrix is hardly ever definite.
class ToroOrderVote {
 public:
  /// `line` is an EDGE2 line, after its tag.
  void add_edge(LineReader& line);

  /// kAuto if the two orders give different matrices that are equally sound.
  ToroOrder winner() const;

 private:
  /// For TORO's order, less for g2o's.
  std::ptrdiff_t lead_ = 0;
  bool is_ambiguous_ = false;
};

}  // namespace covey
