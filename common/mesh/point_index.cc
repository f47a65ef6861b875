#include "common/mesh/point_index.h"

#include <algorithm>
#include <numeric>
#include <queue>

#include "common/mesh/box.h"

namespace covey {

struct PointIndex::Search {
  Vector3 centre;
  std::size_t count = 0;
  /// The squared search radius. The distances in `found` are squared too.
  double bound = 0;
  std::priority_queue<std::pair<double, int>> found;
};

PointIndex::PointIndex(std::vector<Vector3> points)
    : points_(std::move(points)), order_(points_.size()), axes_(points_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  build(0, static_cast<int>(points_.size()));
}

std::vector<int> PointIndex::nearest(const Vector3& centre, std::size_t count,
                                     double radius) const {
  Search search{centre, count, radius * radius};
  if (count > 0) visit(0, static_cast<int>(points_.size()), search);
  std::vector<int> indices(search.found.size());
  for (; !search.found.empty(); search.found.pop()) {
    indices[search.found.size() - 1] = search.found.top().second;
  }
  return indices;
}

void PointIndex::build(int first, int last) {
  if (last - first < 2) return;
  Box box;
  for (int i = first; i < last; ++i) box.add(points_[order_[i]]);
  const int middle = std::midpoint(first, last);
  int& axis = axes_[middle];
  (box.high - box.low).maxCoeff(&axis);
  std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + last,
                   [&](int a, int b) { return points_[a][axis] < points_[b][axis]; });
  build(first, middle);
  build(middle + 1, last);
}

void PointIndex::visit(int first, int last, Search& search) const {
  if (first == last) return;
  const int middle = std::midpoint(first, last);
  const Vector3 offset = search.centre - points_[order_[middle]];
  if (offset.squaredNorm() <= search.bound) {
    search.found.emplace(offset.squaredNorm(), order_[middle]);
    if (search.found.size() > search.count) search.found.pop();
    if (search.found.size() == search.count) search.bound = search.found.top().first;
  }
  const double gap = offset[axes_[middle]];
  std::pair near(first, middle);
  std::pair far(middle + 1, last);
  if (gap > 0) std::swap(near, far);
  visit(near.first, near.second, search);
  if (gap * gap <= search.bound) visit(far.first, far.second, search);
}

}  // namespace covey
