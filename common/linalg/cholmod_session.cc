#include "common/linalg/cholmod_session.h"

#include <algorithm>
#include <limits>

#include <new>
#include <stdexcept>
#include <string>

#include "common/linalg/threads.h"

namespace covey {

CholmodSession::CholmodSession() {
  disable_openmp_in_this_thread();
  cholmod_start(&common_);
  common_.print = 0;
  common_.nmethods = 1;
  common_.method[0].ordering = CHOLMOD_GIVEN;
  // The default, LDL', factors an indefinite matrix without complaint.
  common_.final_ll = 1;
  common_.quick_return_if_not_posdef = 1;
}

CholmodSession::~CholmodSession() { cholmod_finish(&common_); }

void CholmodSession::check() const {
  if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
  if (common_.status == CHOLMOD_TOO_LARGE)
    throw std::length_error("a matrix is too large to factor");
  if (common_.status < CHOLMOD_OK) {
    throw std::runtime_error("CHOLMOD failed with status " + std::to_string(common_.status));
  }
}

ScalarPattern::ScalarPattern(const BlockPattern& pattern, int size, int block_size) {
  const auto entries = static_cast<std::size_t>(pattern.starts[size]) * block_size * block_size;
  if (entries > std::numeric_limits<int>::max()) {
    throw std::length_error("a matrix is too large to factor");
  }
  rows_.resize(entries);
  int start = 0;
  for (int j = 0; j < size; ++j) {
    const std::span<const int> column = pattern.column(j);
    const auto inside = std::ranges::lower_bound(column, size) - column.begin();
    for (int k = 0; k < block_size; ++k) {
      starts_.push_back(start);
      counts_.push_back(static_cast<int>(inside) * block_size);
      for (const int row : column) {
        for (int i = 0; i < block_size; ++i) rows_[start++] = row * block_size + i;
      }
    }
  }
  starts_.push_back(start);
}

cholmod_sparse ScalarPattern::view(const double* values) {
  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = counts_.size();
  matrix.nzmax = rows_.size();
  matrix.p = starts_.data();
  matrix.nz = counts_.data();
  matrix.i = rows_.data();
  matrix.x = const_cast<double*>(values);  // CHOLMOD only reads it.
  matrix.stype = -1;
  matrix.itype = CHOLMOD_INT;
  matrix.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
  matrix.dtype = CHOLMOD_DOUBLE;
  matrix.sorted = 1;
  matrix.packed = 0;
  return matrix;
}

}  // namespace covey
