#pragma once

// The chordal estimate: the matrices that minimise the rotation cost with the anchors held, each
// then rounded to the nearest rotation (Tian, 2023 thesis, section 4.6.1).

#include "agent/context.h"

namespace covey {

/// Replaces the rotations of `poses` by the chordal estimate, in one round with the hub. It needs
/// no initial guess, so drift along a spanning tree cannot mislead it.
void relax_rotations(const AgentContext& agent, Poses& poses);

/// Approximates the chordal estimate without a hub, by Gauss-Seidel from the rotations of `poses`.
void sweep_rotations(const AgentContext& agent, Poses& poses);

}  // namespace covey
