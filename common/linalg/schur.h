#pragma once

// The Schur complement S = L_SS L_SS' of a Cholesky factorisation on its separators, which are
// numbered from 0 here: separator k is block `ordering.interior + k` of the factored matrix.

#include "common/linalg/block_matrix.h"
#include "common/linalg/cholesky.h"
#include "common/linalg/ordering.h"

namespace covey {

/// Returns the pattern of the Schur complement: two separators are coupled if they are linked
/// directly, or border on the same connected part of the interior.
BlockPattern schur_pattern(const BlockPattern& pattern, const Ordering& ordering);

/// Adds the Schur complement to the leading corner of `sum`, whose pattern must cover
/// schur_pattern().
void add_schur_complement(const Cholesky& cholesky, const Ordering& ordering, BlockMatrix& sum);

/// Returns P' S P for P = `basis`, without forming the Schur complement S. P has one row for each
/// row of S.
Matrix project_schur_complement(const Cholesky& cholesky, const Ordering& ordering,
                                Index block_size, const Matrix& basis);

}  // namespace covey
