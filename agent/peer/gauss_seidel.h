#pragma once

#include "agent/context.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// Lowers the cost tr(x' A x) - 2 tr(b' x) + constant by block Gauss-Seidel among neighbours:
/// colour by colour, each robot solves for its own rows with the others' held. `own_cost` is this
/// robot's part of that cost at the given x.
///
/// The steps are over-relaxed: plain ones leave a start that is ten or twenty per cent worse. It
/// ends after 50 sweeps (Tian, 2023 thesis, section 4.6.1) or 120 hops, or sooner if the cost
/// settles.
void sweep_gauss_seidel(const AgentContext& agent, const BlockMatrix& a, const Matrix& b,
                        double own_cost, Matrix& x);

}  // namespace covey
