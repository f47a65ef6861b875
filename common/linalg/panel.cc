#include "common/linalg/panel.h"

#include <cblas.h>

#include <ranges>
#include <vector>

namespace covey {
namespace {

/// From this width on, copying a panel's rows together and calling BLAS beats plain loops.
constexpr int kWide = 10;

void gather(const Panel& panel, const Matrix& x, std::vector<double>& dense) {
  dense.resize(panel.rows.size() * x.cols());
  double* next = dense.data();
  for (Index c = 0; c < x.cols(); ++c) {
    for (const int row : panel.rows) *next++ = x(row, c);
  }
}

/// Writes back the panel's first `count` rows.
void scatter(const Panel& panel, const std::vector<double>& dense, int count, Matrix& x) {
  for (Index c = 0; c < x.cols(); ++c) {
    for (int i = 0; i < count; ++i) x(panel.rows[i], c) = dense[c * panel.height() + i];
  }
}

/// Solves with the panel's triangle, in the top rows of the gathered columns.
void solve_triangle(const Panel& panel, CBLAS_TRANSPOSE side, int columns, double* dense) {
  if (columns == 1) {
    cblas_dtrsv(CblasColMajor, CblasLower, side, CblasNonUnit, panel.width, panel.values,
                panel.stride, dense, 1);
  } else {
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, side, CblasNonUnit, panel.width, columns, 1,
                panel.values, panel.stride, dense, panel.height());
  }
}

/// Subtracts the rectangle below the triangle, or its transpose, times `from`.
void subtract_rectangle(const Panel& panel, CBLAS_TRANSPOSE side, int columns, const double* from,
                        double* to) {
  const int below = panel.height() - panel.width;
  const double* rectangle = panel.values + panel.width;
  if (columns == 1) {
    cblas_dgemv(CblasColMajor, side, below, panel.width, -1, rectangle, panel.stride, from, 1, 1,
                to, 1);
  } else {
    const bool down = side == CblasNoTrans;
    cblas_dgemm(CblasColMajor, side, CblasNoTrans, down ? below : panel.width, columns,
                down ? panel.width : below, -1, rectangle, panel.stride, from, panel.height(), 1,
                to, panel.height());
  }
}

using Column = Matrix::ColXpr;

void forward_narrow(const Panel& panel, Column x) {
  const double* column = panel.values;
  for (int k = 0; k < panel.width; ++k, column += panel.stride) {
    const double solved = x[panel.rows[k]] /= column[k];
    for (int i = k + 1; i < panel.height(); ++i) x[panel.rows[i]] -= column[i] * solved;
  }
}

void backward_narrow(const Panel& panel, Column x) {
  for (int k = panel.width - 1; k >= 0; --k) {
    const double* column = panel.values + static_cast<Index>(k) * panel.stride;
    double rest = x[panel.rows[k]];
    for (int i = panel.height() - 1; i > k; --i) rest -= column[i] * x[panel.rows[i]];
    x[panel.rows[k]] = rest / column[k];
  }
}

}  // namespace

void substitute_forward(std::span<const Panel> panels, Matrix& x) {
  const int columns = static_cast<int>(x.cols());
  std::vector<double> dense;
  for (const Panel& panel : panels) {
    if (panel.width < kWide || columns == 0) {
      for (int c = 0; c < columns; ++c) forward_narrow(panel, x.col(c));
      continue;
    }
    gather(panel, x, dense);
    solve_triangle(panel, CblasNoTrans, columns, dense.data());
    subtract_rectangle(panel, CblasNoTrans, columns, dense.data(), dense.data() + panel.width);
    scatter(panel, dense, panel.height(), x);
  }
}

void substitute_backward(std::span<const Panel> panels, Matrix& x) {
  const int columns = static_cast<int>(x.cols());
  std::vector<double> dense;
  for (const Panel& panel : std::views::reverse(panels)) {
    if (panel.width < kWide || columns == 0) {
      for (int c = 0; c < columns; ++c) backward_narrow(panel, x.col(c));
      continue;
    }
    gather(panel, x, dense);
    subtract_rectangle(panel, CblasTrans, columns, dense.data() + panel.width, dense.data());
    solve_triangle(panel, CblasTrans, columns, dense.data());
    scatter(panel, dense, panel.width, x);
  }
}

}  // namespace covey
