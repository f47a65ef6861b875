#pragma once

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// Union-find on 0, ..., size - 1. A set is named by its lowest element, so the names do not depend
/// on the order of the unions.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), std::size_t{0});
  }

  /// Returns the lowest element of the set that holds `member`.
  std::size_t find(std::size_t member) {
    while (parent_[member] != member) {
      parent_[member] = parent_[parent_[member]];
      member = parent_[member];
    }
    return member;
  }

  /// Joins the sets of `a` and `b`. Returns false if they were already one set.
  bool unite(std::size_t a, std::size_t b) {
    a = find(a);
    b = find(b);
    if (a > b) std::swap(a, b);
    parent_[b] = a;
    return a != b;
  }

 private:
  std::vector<std::size_t> parent_;
};

/// The connected components of a pose graph. A vertex with no measurement is a component of its
/// own.
struct Components {
  /// All the graph's keys, in increasing order.
  std::vector<Key> keys;
  /// For each of `keys`, its component. Components count from 0 in order of their lowest keys.
  std::vector<std::size_t> labels;
  /// For each component, the index in `keys` of its lowest key.
  std::vector<std::size_t> lowest;
  std::size_t count = 0;

  /// Returns the component of `key`, which must be one of `keys`.
  std::size_t label_of(Key key) const;
};

Components connected_components(const PoseGraph& graph);

}  // namespace covey
