#pragma once

// The chordal estimate: the matrices that minimise the rotation cost with the anchors held, each
// then rounded to the nearest rotation (Tian, 2023 thesis, section 4.6.1).

#include "agent/robot.h"

namespace covey {

/// Replaces the rotations in one round with the hub. It needs no guess, so no drift along a
/// spanning tree can mislead it.
void relax_rotations(const Robot& robot, Poses& poses);

/// Comes near the same among neighbours, by Gauss-Seidel from the rotations given.
void sweep_rotations(const Robot& robot, Poses& poses);

}  // namespace covey
