#include "common/linalg/schur.h"

#include <cblas.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "common/base/sort_unique.h"
#include "common/graph/components.h"

namespace covey {
namespace {

/// For each connected part of the interior, the separators that it borders on, in order.
std::vector<std::vector<int>> borders(const BlockPattern& pattern, const Ordering& ordering) {
  DisjointSets parts(ordering.interior);
  for (int j = 0; j < ordering.interior; ++j) {
    for (const int row : pattern.column(j)) {
      if (row < ordering.interior) parts.unite(row, j);
    }
  }
  std::vector<std::vector<int>> result(ordering.interior);
  for (int j = 0; j < ordering.interior; ++j) {
    for (const int row : pattern.column(j)) {
      if (row < ordering.interior || row >= ordering.size()) continue;
      result[parts.find(j)].push_back(row - ordering.interior);
    }
  }
  std::erase_if(result, [](const std::vector<int>& border) { return border.empty(); });
  for (std::vector<int>& border : result) sort_unique(border);
  return result;
}

/// The lower triangle of the panel times its transpose, column-major.
void square(const Panel& panel, std::vector<double>& product) {
  product.resize(panel.rows.size() * panel.rows.size());
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, panel.height(), panel.width, 1, panel.values,
              panel.stride, 0, product.data(), panel.height());
}

}  // namespace

BlockPattern schur_pattern(const BlockPattern& pattern, const Ordering& ordering) {
  const int separators = ordering.size() - ordering.interior;
  const std::vector<std::vector<int>> cliques = borders(pattern, ordering);
  std::vector<std::vector<std::span<const int>>> later_members(separators);
  for (const std::vector<int>& clique : cliques) {
    for (std::size_t k = 0; k < clique.size(); ++k) {
      later_members[clique[k]].push_back(std::span(clique).subspan(k));
    }
  }

  BlockPattern schur;
  std::vector<int> rows;
  for (int j = 0; j < separators; ++j) {
    rows.clear();
    for (const int row : pattern.column(ordering.interior + j)) {
      if (row < ordering.size()) rows.push_back(row - ordering.interior);
    }
    for (const std::span<const int> members : later_members[j]) {
      rows.insert(rows.end(), members.begin(), members.end());
    }
    schur.add_column(rows);
  }
  return schur;
}

void add_schur_complement(const Cholesky& cholesky, const Ordering& ordering, BlockMatrix& sum) {
  const Index size = sum.block_size();
  std::vector<double> storage;
  std::vector<int> separators;
  for (const Panel& panel : cholesky.separators()) {
    square(panel, storage);
    const Eigen::Map<const Matrix> product(storage.data(), panel.height(), panel.height());
    separators.clear();
    for (Index i = 0; i < panel.height(); i += size) {
      separators.push_back(static_cast<int>(panel.rows[i] / size) - ordering.interior);
    }
    for (Index b = 0; b < std::ssize(separators); ++b) {
      sum.block(0, separators[b]).triangularView<Eigen::Lower>() +=
          product.block(b * size, b * size, size, size);
      for (Index a = b + 1; a < std::ssize(separators); ++a) {
        const auto [column, row] = std::minmax(separators[a], separators[b]);
        const int depth = sum.pattern().find(row, column);
        if (depth < 0) continue;  // Fill in the factor, whose terms cancel in the product.
        const auto term = product.block(a * size, b * size, size, size);
        if (row == separators[a]) {
          sum.block(depth, column) += term;
        } else {
          sum.block(depth, column) += term.transpose();
        }
      }
    }
  }
}

Matrix project_schur_complement(const Cholesky& cholesky, const Ordering& ordering,
                                Index block_size, const Matrix& basis) {
  const int modes = static_cast<int>(basis.cols());
  const Matrix by_rows = basis.transpose();
  Matrix half(modes, basis.rows());  // P' L_SS, with its columns in the factor's order.
  Matrix gathered;
  Index done = 0;
  for (const Panel& panel : cholesky.separators()) {
    gathered.resize(modes, panel.height());
    for (int i = 0; i < panel.height(); ++i) {
      gathered.col(i) = by_rows.col(panel.rows[i] - ordering.interior * block_size);
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, modes, panel.width, panel.height(), 1,
                gathered.data(), modes, panel.values, panel.stride, 0, half.col(done).data(),
                modes);
    done += panel.width;
  }
  Matrix projected(modes, modes);
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, modes, modes, static_cast<int>(done), 1,
              half.data(), modes, half.data(), modes, 0, projected.data(), modes);
  return projected;
}

}  // namespace covey
