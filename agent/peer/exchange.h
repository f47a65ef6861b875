#pragma once

// Neighbours swap the rows of vectors that have `size` rows for each pose, ghosts included.

#include <span>

#include "agent/robot.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// Rounds the rows of the public poses to single precision, where they fit it. A step is rounded
/// before its owner takes it, so that the ghosts' copies, which take it too, stay exactly equal.
void round_public_rows(const LocalGraph& graph, Index size, Matrix& x);

/// Sends each neighbour the rows that it needs, exactly: in single precision if they are rounded.
void send_rows(const Robot& robot, Index size, const Matrix& x);

/// Overwrites the rows of that neighbour's ghosts with what it sent.
void receive_rows(const Robot& robot, const Neighbour& neighbour, Index size, Matrix& x);

/// Sends to all neighbours, and receives from all: one hop.
void exchange_rows(const Robot& robot, Index size, Matrix& x);

/// The same for poses: the ghosts become what their owners hold.
void exchange_poses(const Robot& robot, Poses& poses);

/// The robots of one colour send, and their neighbours receive: one hop.
void share_step(const Robot& robot, int colour, Index size, Matrix& step);

}  // namespace covey
