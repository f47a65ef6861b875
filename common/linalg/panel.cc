#include "common/linalg/panel.h"

#include <cblas.h>

#include <vector>

namespace covey {
namespace {

/// From this width on, copying a panel's rows together and calling BLAS beats plain loops.
constexpr int kWide = 10;

void gather(const Panel& panel, const double* x, std::vector<double>& dense) {
  dense.resize(panel.rows.size());
  for (int i = 0; i < panel.height(); ++i) dense[i] = x[panel.rows[i]];
}

void scatter(const Panel& panel, const std::vector<double>& dense, int count, double* x) {
  for (int i = 0; i < count; ++i) x[panel.rows[i]] = dense[i];
}

void forward_narrow(const Panel& panel, double* x) {
  const double* column = panel.values;
  for (int k = 0; k < panel.width; ++k, column += panel.stride) {
    const double solved = x[panel.rows[k]] /= column[k];
    for (int i = k + 1; i < panel.height(); ++i) x[panel.rows[i]] -= column[i] * solved;
  }
}

void backward_narrow(const Panel& panel, double* x) {
  for (int k = panel.width - 1; k >= 0; --k) {
    const double* column = panel.values + static_cast<Index>(k) * panel.stride;
    double rest = x[panel.rows[k]];
    for (int i = panel.height() - 1; i > k; --i) rest -= column[i] * x[panel.rows[i]];
    x[panel.rows[k]] = rest / column[k];
  }
}

void forward_wide(const Panel& panel, double* x, std::vector<double>& dense) {
  gather(panel, x, dense);
  cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, panel.width, panel.values,
              panel.stride, dense.data(), 1);
  cblas_dgemv(CblasColMajor, CblasNoTrans, panel.height() - panel.width, panel.width, -1,
              panel.values + panel.width, panel.stride, dense.data(), 1, 1,
              dense.data() + panel.width, 1);
  scatter(panel, dense, panel.height(), x);
}

void backward_wide(const Panel& panel, double* x, std::vector<double>& dense) {
  gather(panel, x, dense);
  cblas_dgemv(CblasColMajor, CblasTrans, panel.height() - panel.width, panel.width, -1,
              panel.values + panel.width, panel.stride, dense.data() + panel.width, 1, 1,
              dense.data(), 1);
  cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, panel.width, panel.values,
              panel.stride, dense.data(), 1);
  scatter(panel, dense, panel.width, x);
}

}  // namespace

void substitute_forward(std::span<const Panel> panels, Matrix& x) {
  std::vector<double> dense;
  for (const Panel& panel : panels) {
    for (Index c = 0; c < x.cols(); ++c) {
      if (panel.width < kWide) {
        forward_narrow(panel, x.col(c).data());
      } else {
        forward_wide(panel, x.col(c).data(), dense);
      }
    }
  }
}

void substitute_backward(std::span<const Panel> panels, Matrix& x) {
  std::vector<double> dense;
  for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel) {
    for (Index c = 0; c < x.cols(); ++c) {
      if (panel->width < kWide) {
        backward_narrow(*panel, x.col(c).data());
      } else {
        backward_wide(*panel, x.col(c).data(), dense);
      }
    }
  }
}

}  // namespace covey
