#pragma once

// Private to this folder: the one place that configures CHOLMOD.

#include <cholmod.h>

#include <vector>

#include "common/linalg/block_pattern.h"

namespace covey {

/// CHOLMOD's settings and workspace. One thread at a time may use it.
class CholmodSession {
 public:
  CholmodSession();
  ~CholmodSession();
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  cholmod_common* common() { return &common_; }

  /// Throws if the last CHOLMOD call ran out of memory or was misused. An indefinite matrix is not
  /// an error.
  void check() const;

 private:
  cholmod_common common_{};
};

/// The leading `size` block rows and columns of a BlockPattern, expanded to the scalar indices by
/// which CHOLMOD reads a BlockMatrix in place.
class ScalarPattern {
 public:
  ScalarPattern(const BlockPattern& pattern, int size, int block_size);

  /// Returns a CHOLMOD matrix that points to this pattern and to `values`, which may be null.
  cholmod_sparse view(const double* values = nullptr);

 private:
  std::vector<int> starts_;
  std::vector<int> counts_;
  std::vector<int> rows_;
};

}  // namespace covey
