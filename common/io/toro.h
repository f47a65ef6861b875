#pragma once

// Where TORO's lines differ from g2o's. The g2o reader takes both.

#include <cstddef>

#include "common/geometry/pose.h"
#include "common/graph/information.h"
#include "common/io/line_reader.h"
#include "common/io/read_options.h"

namespace covey {

constexpr std::size_t toro_pose_fields(int dimension) { return dimension == 2 ? 3 : 6; }

/// Reads "x y heading", or "x y z roll pitch yaw" for the rotation Rz(yaw) Ry(pitch) Rx(roll).
Pose read_toro_pose(LineReader& line, int dimension);

/// Returns an EDGE2 line's information `entries`, which were written in `order`, in g2o's order.
Information in_g2o_order(const Information& entries, ToroOrder order);

/// Detects whether a file's EDGE2 lines list their information entries in TORO's order or in g2o's.
/// Read in the wrong order, a matrix is hardly ever positive definite.
class ToroOrderVote {
 public:
  /// Counts the vote of one EDGE2 line. `line` must be just past the tag.
  void add_edge(LineReader& line);

  /// Returns the detected order, or kAuto if the two give different but equally valid matrices.
  ToroOrder winner() const;

 private:
  /// The votes for TORO's order minus those for g2o's.
  std::ptrdiff_t lead_ = 0;
  bool is_ambiguous_ = false;
};

}  // namespace covey
