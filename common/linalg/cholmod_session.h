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

  /// Throws if the last call ran out of memory or was misused. An indefinite matrix is no error.
  void check() const;

 private:
  cholmod_common common_{};
};

/// The leading `size` rows and columns of a block pattern, as CHOLMOD indexes a BlockMatrix.
class ScalarPattern {
 public:
  ScalarPattern(const BlockPattern& pattern, int size, int block_size);

  /// A view of the pattern with these values, or with none.
  cholmod_sparse view(const double* values = nullptr);

 private:
  std::vector<int> starts_;
  std::vector<int> counts_;
  std::vector<int> rows_;
};

}  // namespace covey
