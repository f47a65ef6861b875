#include "common/linalg/cholesky.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "common/linalg/cholmod_session.h"
#include "common/linalg/ordered_corner.h"

namespace covey {

/// CHOLMOD's factor, and panels that view it with the rows numbered as in the original matrix.
class Cholesky::Factor {
 public:
  Factor(const BlockPattern& pattern, const Ordering& ordering, int block_size)
      : corner_(pattern, ordering),
        scalar_(corner_.pattern(), ordering.size(), block_size),
        block_size_(block_size),
        interior_columns_(ordering.interior * block_size) {
    for (const int block : ordering.blocks) {
      for (int k = 0; k < block_size; ++k) order_.push_back(block * block_size + k);
    }
    if (order_.empty()) return;
    session_.common()->method[0].ordering = CHOLMOD_NATURAL;
    session_.common()->postorder = 0;
    cholmod_sparse matrix = scalar_.view();
    factor_ = cholmod_analyze(&matrix, session_.common());
    session_.check();
  }

  ~Factor() { cholmod_free_factor(&factor_, session_.common()); }
  Factor(const Factor&) = delete;
  Factor& operator=(const Factor&) = delete;

  bool factorise(const BlockMatrix& whole) {
    panels_.clear();
    interior_panels_ = 0;
    if (order_.empty()) return true;
    // CHOLMOD lets NaN through, in the input and in the pivots that overflow makes of it.
    if (!std::ranges::all_of(whole.values(), [](double value) { return std::isfinite(value); })) {
      return false;
    }
    const BlockMatrix corner = corner_.of(whole);
    cholmod_sparse matrix = scalar_.view(corner.values().data());
    cholmod_factorize(&matrix, factor_, session_.common());
    session_.check();
    if (factor_->minor < factor_->n || factor_->is_ll == 0) return false;

    if (factor_->is_super != 0) {
      view_supernodes();
    } else {
      copy_block_columns();
    }
    if (std::ranges::all_of(panels_, has_positive_pivots)) return true;
    panels_.clear();
    interior_panels_ = 0;
    return false;
  }

  std::span<const Panel> panels() const { return panels_; }
  std::size_t interior_panels() const { return interior_panels_; }

 private:
  static bool has_positive_pivots(const Panel& panel) {
    for (Index k = 0; k < panel.width; ++k) {
      const double pivot = panel.values[k * (panel.stride + 1)];
      if (!std::isfinite(pivot) || pivot <= 0) return false;
    }
    return true;
  }

  /// Adds a panel that starts at column `first`, cut in two if it straddles the interior's end.
  void add(int first, Panel panel) {
    const int inside = std::clamp(interior_columns_ - first, 0, panel.width);
    if (inside > 0) {
      panels_.push_back({panel.rows, panel.values, inside, panel.stride});
      ++interior_panels_;
    }
    if (inside < panel.width) {
      const double* corner = panel.values + static_cast<Index>(inside) * (panel.stride + 1);
      panels_.push_back({panel.rows.subspan(inside), corner, panel.width - inside, panel.stride});
    }
  }

  void view_supernodes() {
    const auto* firsts = static_cast<const int*>(factor_->super);
    const auto* row_starts = static_cast<const int*>(factor_->pi);
    const auto* value_starts = static_cast<const int*>(factor_->px);
    const auto* rows = static_cast<const int*>(factor_->s);
    rows_.resize(row_starts[factor_->nsuper]);
    std::transform(rows, rows + rows_.size(), rows_.begin(), [&](int row) { return order_[row]; });
    for (std::size_t s = 0; s < factor_->nsuper; ++s) {
      const int height = row_starts[s + 1] - row_starts[s];
      add(firsts[s], {std::span(rows_).subspan(row_starts[s], height),
                      static_cast<const double*>(factor_->x) + value_starts[s],
                      firsts[s + 1] - firsts[s], height});
    }
  }

  /// A very sparse factor comes column by column. The columns of one block share their rows.
  void copy_block_columns() {
    const auto* starts = static_cast<const int*>(factor_->p);
    const auto* counts = static_cast<const int*>(factor_->nz);
    const auto* rows = static_cast<const int*>(factor_->i);
    const auto* values = static_cast<const double*>(factor_->x);
    const int columns = static_cast<int>(order_.size());
    std::size_t total = 0;
    for (int first = 0; first < columns; first += block_size_) total += counts[first];
    rows_.resize(total);
    values_.resize(total * block_size_);

    int* row = rows_.data();
    double* value = values_.data();
    for (int first = 0; first < columns; first += block_size_) {
      const int height = counts[first];
      add(first, {std::span(row, height), value, block_size_, height});
      for (int i = 0; i < height; ++i) *row++ = order_[rows[starts[first] + i]];
      for (int k = 0; k < block_size_; ++k, value += height) {
        std::copy_n(values + starts[first + k], height - k, value + k);
      }
    }
  }

  CholmodSession session_;
  OrderedCorner corner_;
  ScalarPattern scalar_;
  int block_size_;
  int interior_columns_;
  std::vector<int> order_;
  cholmod_factor* factor_ = nullptr;

  std::vector<int> rows_;
  std::vector<double> values_;
  std::vector<Panel> panels_;
  std::size_t interior_panels_ = 0;
};

Cholesky::Cholesky(const BlockPattern& pattern, const Ordering& ordering, int block_size)
    : factor_(std::make_unique<Factor>(pattern, ordering, block_size)) {}

Cholesky::~Cholesky() = default;

bool Cholesky::factorise(const BlockMatrix& matrix) { return factor_->factorise(matrix); }

void Cholesky::factorise_nearest(BlockMatrix matrix) {
  for (int exponent = -14; exponent < 0; exponent += 2) {
    if (factorise(matrix)) return;
    matrix.raise_diagonal(std::pow(10.0, exponent));
  }
  throw std::runtime_error("A matrix could not be factored");
}

std::span<const Panel> Cholesky::interior() const {
  return factor_->panels().first(factor_->interior_panels());
}

std::span<const Panel> Cholesky::separators() const {
  return factor_->panels().subspan(factor_->interior_panels());
}

void Cholesky::solve(Matrix& x) const {
  substitute_forward(factor_->panels(), x);
  substitute_backward(factor_->panels(), x);
}

}  // namespace covey
