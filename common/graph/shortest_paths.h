#pragma once

#include <span>
#include <vector>

namespace covey {

/// Each node's shortest path to the nearest of a growing set of sources (Dijkstra's algorithm).
class ShortestPaths {
 public:
  struct Link {
    int a = 0;
    int b = 0;
    double length = 1;
  };

  /// A node, and the index of the last link on its path: -1 for the source itself.
  struct Arrival {
    int node = 0;
    int link = -1;
  };

  ShortestPaths(int nodes, std::span<const Link> links);

  /// Adds a source. Returns the nodes that are now nearest to it, each after those on its path.
  std::vector<Arrival> add_source(int source);

  /// Returns the distance from `node` to the nearest source; infinite if no source reaches it.
  double distance(int node) const { return distance_[node]; }

 private:
  struct Exit {
    Arrival to;
    double length = 0;
  };

  std::vector<int> first_exit_;
  std::vector<Exit> exits_;
  std::vector<double> distance_;
  std::vector<int> last_link_;
};

}  // namespace covey
