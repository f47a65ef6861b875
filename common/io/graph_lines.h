#pragma once

#include <optional>
#include <set>
#include <string>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

/// Parses a pose graph in g2o's, TORO's or dpgo's format one line at a time, for live input.
class GraphLines {
 public:
  explicit GraphLines(const ReadOptions& options);

  /// Returns what the line adds to the graph, or nullopt if it adds nothing. A FIX line's graph has
  /// no meaningful dimension. Throws InputError with the cause, but no file or line number.
  std::optional<PoseGraph> parse(std::string line);

 private:
  ReadOptions options_;
  /// The latest CSV header, which names the columns of later rows.
  std::string header_;
  /// The lines so far that declare sensor offsets, to which later lines may refer.
  std::set<std::string> offsets_;
};

}  // namespace covey
