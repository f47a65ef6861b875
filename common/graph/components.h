#pragma once

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "common/graph/pose_graph.h"

namespace covey {

/// A partition of 0, ..., size - 1 that starts as singletons. A set is named by its lowest member,
/// so the names do not depend on the order of the unions.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), std::size_t{0});
  }

  /// The lowest member of the set that holds `member`.
  std::size_t find(std::size_t member) {
    while (parent_[member] != member) {
      parent_[member] = parent_[parent_[member]];
      member = parent_[member];
    }
    return member;
  }

  /// Joins the sets of `a` and `b`. False if they were one already.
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

/// The sets of poses that measurements join. A vertex with no measurement is a set of its own.
struct Components {
  /// keys_of(graph).
  std::vector<Key> keys;
  /// For each of `keys`, its component. They count from 0 in order of their lowest keys.
  std::vector<std::size_t> labels;
  /// For each component, where its lowest key is in `keys`.
  std::vector<std::size_t> lowest;
  std::size_t count = 0;

  /// The component of `key`, which must be one of `keys`.
  std::size_t label_of(Key key) const;
};

Components connected_components(const PoseGraph& graph);

}  // namespace covey
