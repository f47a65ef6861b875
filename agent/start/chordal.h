#pragma once

#include "agent/robot.h"

namespace covey {

/// Replaces the rotations by the chordal estimate, in one round: the matrices that minimise the
/// rotation cost with the anchors held, each then rounded to the nearest rotation. It needs no
/// guess, so no drift along a spanning tree can mislead it. (Martinec and Pajdla, CVPR 2007.)
void relax_rotations(const Robot& robot, Poses& poses);

}  // namespace covey
