#pragma once

#include <optional>
#include <set>
#include <string>

#include "common/graph/pose_graph.h"
#include "common/io/read_options.h"

namespace covey {

/// Reads a pose graph in g2o's, TORO's or dpgo's format one line at a time, as it is written.
class GraphLines {
 public:
  explicit GraphLines(const ReadOptions& options);

  /// What the line adds to the graph, if anything. A FIX line's graph has no meaningful dimension.
  /// Throws InputError with the cause alone.
  std::optional<PoseGraph> parse(std::string line);

 private:
  ReadOptions options_;
  /// What later lines depend on: the names of the columns, or the sensors' offsets.
  std::string header_;
  std::set<std::string> offsets_;
};

}  // namespace covey
