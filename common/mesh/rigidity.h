#pragma once

// The deformation graph of Sumner, Schmid and Pauly (2007), anchored to keyframes as in section 6.5
// of Tian's thesis (2023). Node k lies at g_k, and gets a rotation R_k and a new position t_k. Its
// keyframe alone would turn it by Q_k and put it at p_k. With the spacing s, the cost is
//
//   sum_k |t_k - p_k|^2 + s^2 |R_k - Q_k|_F^2 + sum_k sum_(l linked to k) w_kl |r_kl|^2,
//   r_kl = R_k d_kl - (t_l - t_k),    d_kl = g_l - g_k,    w_kl = s^2 / (6 max(s, |d_kl|)^2).
//
// So a node's six or so links weigh as much as its anchor, and a long link is charged for strain,
// not length. Unlike the thesis, this holds the keyframes exactly at their corrected poses, and
// anchors rotations too, which settles nodes with few links. Each unknown then has a closed form:
//
//   R_k is the rotation nearest to s^2 Q_k + sum_l w_kl (t_l - t_k) d_kl';
//   t_k moves by (p_k - t_k + sum_l w_kl (2 (t_l - t_k) - (R_k + R_l) d_kl)) / (1 + 2 sum_l w_kl).
//
// Sweeps over the nodes take these in turn, each lowering the cost. The anchors make the system for
// t diagonally dominant, so the number of sweeps does not grow with the mesh, and each takes time
// in proportion to the links. If all keyframes move as one body, the guess (Q, p) costs nothing.

#include <vector>

#include "common/mesh/control_graph.h"
#include "common/mesh/route.h"

namespace covey {

/// Minimises the deformation graph's cost, and returns each node's rotation R_k and new position
/// t_k. Every node must have its keyframe.
std::vector<Pose> solve_rigidity(const ControlGraph& graph, const Route& route);

}  // namespace covey
