#pragma once

// Neighbours swap the rows of vectors that have `size` rows for each pose, ghosts included.

#include <span>

#include "agent/context.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// Rounds the rows of the public poses to single precision, where they fit it. A step is rounded
/// before its owner takes it, so that the ghosts' copies, which take it too, stay equal.
void round_public_rows(const LocalGraph& graph, Index size, Matrix& x);

/// Sends each neighbour the rows of x for its ghosts, without loss: in single precision only if
/// they fit it exactly.
void send_rows(const AgentContext& agent, Index size, const Matrix& x);

/// Waits for the neighbour's send_rows(), and overwrites the rows of its ghosts in x.
void receive_rows(const AgentContext& agent, const Neighbour& neighbour, Index size, Matrix& x);

/// Overwrites the ghosts' rows of x with their owners' rows, in one hop. Every agent calls it.
void exchange_rows(const AgentContext& agent, Index size, Matrix& x);

/// Overwrites the ghost poses with their owners' values, in one hop. Every agent calls it.
void exchange_poses(const AgentContext& agent, Poses& poses);

/// Returns this robot's term of a team-wide sum that is zero if every ghost's rows of x have the
/// same bits as its owner's. If any differ, the sum is zero only by a chance of about 2^-40.
///
/// A robot moves its ghosts by the same steps as their owners, but another kind of processor rounds
/// those moves differently. Whatever must hold at the owners' poses checks this sum first.
double ghost_checksum(const LocalGraph& graph, Index size, const Matrix& x);

/// Overwrites the ghosts' rows of x after a nonzero checksum. An empty team-wide sum comes first:
/// if only some agents were told that checksum, the hub ends the run, and none waits for ever.
void repair_ghosts(const AgentContext& agent, Index size, Matrix& x);

/// Copies the public rows of `step` from the robots of one `colour` to their neighbours, in one
/// hop.
void share_step(const AgentContext& agent, int colour, Index size, Matrix& step);

}  // namespace covey
